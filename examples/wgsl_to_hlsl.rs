//! Prints a shader as wgpu would hand it to Direct3D, for `scripts/test-direct3d.sh`.
//!
//! Usage: `wgsl_to_hlsl fxc|dxc SHADER`

use std::error::Error;

use naga::back::hlsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (shader_model, path) = match &arguments[..] {
        [compiler, path] if compiler == "fxc" => (hlsl::ShaderModel::V5_1, path),
        [compiler, path] if compiler == "dxc" => (hlsl::ShaderModel::V6_0, path),
        _ => return Err("usage: wgsl_to_hlsl fxc|dxc SHADER".into()),
    };
    let module = naga::front::wgsl::parse_str(&std::fs::read_to_string(path)?)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    let options = hlsl::Options {
        shader_model,
        // As the engine's pipelines ask.
        zero_initialize_workgroup_memory: false,
        // wgpu passes the number of workgroups in a constant buffer of its own.
        special_constants_binding: Some(hlsl::BindTarget {
            space: 1,
            ..Default::default()
        }),
        ..Default::default()
    };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(&module, &info, None)?;
    print!("{text}");
    Ok(())
}
