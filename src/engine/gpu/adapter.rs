//! Finding, describing and choosing adapters.

use crate::error::{Error, Result};

/// wgpu's own variable for choosing an adapter by a part of its name.
const NAME_VARIABLE: &str = "WGPU_ADAPTER_NAME";
/// GL does not report the kind of a device, so software is also recognised by these names.
const SOFTWARE_NAMES: [&str; 4] = ["llvmpipe", "softpipe", "swiftshader", "basic render"];

/// Which adapters may be used.
#[derive(Clone, Debug, Default)]
pub struct AdapterFilter {
    /// A number from the list of adapters, or a part of a name. By default, `WGPU_ADAPTER_NAME`.
    pub adapter: Option<String>,
    /// Whether software adapters are passed over.
    pub physical_only: bool,
}

#[derive(Clone, Debug, serde::Serialize)]
pub struct Description {
    /// Its place in the list of adapters, from 1.
    pub number: usize,
    pub name: String,
    pub api: String,
    pub driver: String,
    pub software: bool,
}

pub(super) struct Adapter {
    pub handle: wgpu::Adapter,
    pub description: Description,
}

impl std::fmt::Display for Description {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} on {}, driver {}", self.name, self.api, self.driver)?;
        if self.software {
            write!(f, " (software)")?;
        }
        Ok(())
    }
}

fn is_software(info: &wgpu::AdapterInfo) -> bool {
    let name = info.name.to_lowercase();
    info.device_type == wgpu::DeviceType::Cpu
        || SOFTWARE_NAMES.iter().any(|known| name.contains(known))
}

/// The adapters of some interfaces that can run compute shaders, the most promising first.
/// `WGPU_BACKEND` restricts the interfaces further.
fn find(interfaces: wgpu::Backends) -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    descriptor.backends &= interfaces;
    let allowed = descriptor.backends;
    let instance = wgpu::Instance::new(descriptor);
    let mut adapters = pollster::block_on(instance.enumerate_adapters(allowed));
    adapters.retain(|adapter| {
        let abilities = adapter.get_downlevel_capabilities().flags;
        abilities.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    });
    adapters.sort_by_key(|adapter| {
        let info = adapter.get_info();
        let is_discrete = info.device_type == wgpu::DeviceType::DiscreteGpu;
        (is_software(&info), !is_discrete)
    });
    adapters
}

/// All adapters. Those of GL come last, and GL is slow to start, so it is not until they are wanted.
fn all() -> impl Iterator<Item = Adapter> {
    let interfaces = [wgpu::Backends::PRIMARY, wgpu::Backends::SECONDARY];
    let numbered = (1..).zip(interfaces.into_iter().flat_map(find));
    numbered.map(|(number, handle)| {
        let info = handle.get_info();
        let driver = format!("{} {}", info.driver, info.driver_info);
        let description = Description {
            number,
            software: is_software(&info),
            api: info.backend.to_string(),
            driver: driver.trim().into(),
            name: info.name,
        };
        Adapter {
            handle,
            description,
        }
    })
}

pub fn describe_all() -> Vec<Description> {
    all().map(|adapter| adapter.description).collect()
}

impl AdapterFilter {
    fn wanted(&self) -> Option<String> {
        let from_environment = || std::env::var(NAME_VARIABLE).ok();
        let wanted = self.adapter.clone().or_else(from_environment);
        wanted.filter(|text| !text.trim().is_empty())
    }

    /// Whether the adapter has the number or the name that is asked for, if one is.
    pub fn names(&self, adapter: &Description) -> bool {
        let Some(wanted) = self.wanted() else {
            return true;
        };
        // A longer number, such as 4090, is part of a name.
        const LONGEST_NUMBER: usize = 2;
        match wanted.parse::<usize>() {
            Ok(number) if self.adapter.is_some() && wanted.len() <= LONGEST_NUMBER => {
                adapter.number == number
            }
            _ => adapter.name.to_lowercase().contains(&wanted.to_lowercase()),
        }
    }

    /// The adapters to try, in order.
    pub(super) fn candidates(&self) -> impl Iterator<Item = Adapter> {
        all().filter(|adapter| {
            let description = &adapter.description;
            self.names(description) && !(self.physical_only && description.software)
        })
    }

    /// Fails if an adapter was asked for that does not exist.
    pub(super) fn require_match(&self) -> Result<()> {
        let Some(wanted) = self.wanted() else {
            return Ok(());
        };
        let adapters = describe_all();
        if adapters.iter().any(|adapter| self.names(adapter)) {
            return Ok(());
        }
        let mut message = format!("no GPU adapter matches \"{wanted}\"");
        if self.adapter.is_none() {
            message += &format!(", the value of {NAME_VARIABLE}");
        }
        for adapter in &adapters {
            message += &format!("\n  {}: {adapter}", adapter.number);
        }
        Err(Error::device(message))
    }
}

/// Why there is nothing to open, and the remedies.
pub fn none_found() -> Error {
    let restriction = match std::env::var("WGPU_BACKEND") {
        Ok(interface) => format!(" for WGPU_BACKEND={interface}"),
        Err(_) => String::new(),
    };
    Error::device(format!(
        "no GPU adapter was found{restriction}; install your GPU's Vulkan, Metal or DX12 driver, or \
         a software adapter (on Debian: apt-get install mesa-vulkan-drivers libegl1 libgl1-mesa-dri), \
         or use the cpu back end"
    ))
}
