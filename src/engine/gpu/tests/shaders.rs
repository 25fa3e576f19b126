//! What can be known of the shaders without a device.

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::super::Kernel;
use super::super::mirrors::*;

fn parse(kernel: Kernel) -> naga::Module {
    let source = kernel.source();
    let parsed = naga::front::wgsl::parse_str(&source);
    parsed.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
}

#[test]
fn every_shader_translates_with_no_optional_capability() {
    for kernel in Kernel::ALL {
        let module = parse(kernel);
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
        let info = validator.validate(&module).unwrap();

        let spirv = spv::write_vec(&module, &info, &Default::default(), None).unwrap();
        assert!(!spirv.is_empty());

        let (metal, translated) =
            msl::write_string(&module, &info, &Default::default(), &Default::default()).unwrap();
        assert!(metal.contains("kernel void"));
        assert!(translated.entry_point_names.iter().all(Result::is_ok));

        let mut direct3d = String::new();
        let reflection = hlsl::Writer::new(&mut direct3d, &Default::default(), &Default::default())
            .write(&module, &info, None)
            .unwrap();
        assert!(direct3d.contains("numthreads"));
        assert!(reflection.entry_point_names.iter().all(Result::is_ok));
    }
}

/// Requires a WGSL struct to have the fields, the offsets and the size of its mirror.
fn assert_alike<Mirror>(kernel: Kernel, offsets: &[(&str, usize)]) {
    let name = std::any::type_name::<Mirror>().rsplit("::").next();
    let module = parse(kernel);
    let mut types = module.types.iter().map(|(_, found)| found);
    let found = types.find(|found| found.name.as_deref() == name).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else {
        panic!("{name:?} is not a struct")
    };
    let fields = members.iter();
    let fields = fields.map(|field| (field.name.as_deref().unwrap(), field.offset as usize));
    assert_eq!(fields.collect::<Vec<_>>(), offsets);
    assert_eq!(*span as usize, size_of::<Mirror>());
}

#[test]
fn rust_and_wgsl_lay_out_their_structs_alike() {
    assert_alike::<Dispatch>(Kernel::Products, Dispatch::OFFSETS);
    assert_alike::<GroupPlace>(Kernel::Products, GroupPlace::OFFSETS);
    assert_alike::<Recurrence>(Kernel::Recurrence4, Recurrence::OFFSETS);
    assert_alike::<LaneState>(Kernel::Recurrence4, LaneState::OFFSETS);
    assert_alike::<PowerTask>(Kernel::Gather, PowerTask::OFFSETS);
    assert_alike::<Lane>(Kernel::Gather, Lane::OFFSETS);
    assert_alike::<CosetPiece>(Kernel::Gather, CosetPiece::OFFSETS);
    assert_alike::<Cut>(Kernel::Gather, Cut::OFFSETS);
    assert_alike::<Basis>(Kernel::Cofactors, Basis::OFFSETS);
    assert_alike::<StretchTask>(Kernel::Tails, StretchTask::OFFSETS);
    assert_alike::<CellProbe>(Kernel::Tails, CellProbe::OFFSETS);
    assert_alike::<Finding>(Kernel::Tails, Finding::OFFSETS);
}
