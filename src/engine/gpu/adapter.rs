//! Finding and describing adapters.

use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accept {
    Any,
    /// No software adapter.
    Physical,
}

#[derive(Clone, Debug, serde::Serialize)]
pub struct Description {
    pub name: String,
    pub api: String,
    pub driver: String,
    pub software: bool,
}

impl Description {
    pub(super) fn of(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        // GL does not report the kind of a device, so software is also recognised by name.
        let name = info.name.to_lowercase();
        let emulated = ["llvmpipe", "softpipe", "swiftshader", "basic render"]
            .iter()
            .any(|known| name.contains(known));
        Self {
            software: info.device_type == wgpu::DeviceType::Cpu || emulated,
            api: info.backend.to_string(),
            driver: format!("{} {}", info.driver, info.driver_info)
                .trim()
                .into(),
            name: info.name,
        }
    }
}

impl std::fmt::Display for Description {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{} on {}, driver {}{}",
            self.name,
            self.api,
            self.driver,
            if self.software { " (software)" } else { "" }
        )
    }
}

/// The adapters that can run compute shaders, the most promising first.
fn adapters() -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    let backends = descriptor.backends;
    let mut adapters =
        pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters.retain(|adapter| {
        adapter
            .get_downlevel_capabilities()
            .flags
            .contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    });
    adapters.sort_by_key(|adapter| {
        let info = adapter.get_info();
        (
            Description::of(adapter).software,
            info.backend == wgpu::Backend::Gl,
            info.device_type != wgpu::DeviceType::DiscreteGpu,
        )
    });
    adapters
}

pub fn describe_all() -> Vec<Description> {
    adapters().iter().map(Description::of).collect()
}

pub(super) fn choose(accept: Accept) -> Result<wgpu::Adapter> {
    adapters().into_iter().find(|adapter| accept == Accept::Any || !Description::of(adapter).software).ok_or_else(|| {
        let restriction = std::env::var("WGPU_BACKEND").map_or(String::new(), |api| format!(" for WGPU_BACKEND={api}"));
        Error::device(format!(
            "no GPU adapter was found{restriction}; install your GPU's Vulkan, Metal or DX12 driver, or a software \
             adapter (on Debian: apt-get install mesa-vulkan-drivers libegl1 libgl1-mesa-dri), or use --backend cpu"
        ))
    })
}
