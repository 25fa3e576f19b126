use std::sync::Arc;

use num_bigint::BigUint;
use parking_lot::Mutex;

use super::fault::Fault;
use super::kernels::*;
use super::*;
use crate::engine::{Backend, Engine, Event, Query, Shape, reference};
use crate::error::ErrorKind;

fn open() -> Gpu {
    Gpu::open(Accept::Any).unwrap()
}

fn parse(kernel: Kernel) -> naga::Module {
    let source = kernel.source();
    naga::front::wgsl::parse_str(&source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
}

#[test]
fn every_shader_translates_with_no_optional_capability() {
    use naga::back::{hlsl, msl, spv};
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    for kernel in Kernel::ALL {
        let module = parse(kernel);
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
            .validate(&module)
            .unwrap();
        assert!(
            !spv::write_vec(&module, &info, &Default::default(), None)
                .unwrap()
                .is_empty()
        );
        let (metal, translated) =
            msl::write_string(&module, &info, &Default::default(), &Default::default()).unwrap();
        assert!(
            metal.contains("kernel void")
                && translated.entry_point_names.iter().all(|name| name.is_ok())
        );
        let mut direct3d = String::new();
        let reflection = hlsl::Writer::new(&mut direct3d, &Default::default(), &Default::default())
            .write(&module, &info, None)
            .unwrap();
        assert!(
            direct3d.contains("numthreads")
                && reflection.entry_point_names.iter().all(|name| name.is_ok())
        );
        assert!(
            module.entry_points[0]
                .workgroup_size
                .iter()
                .product::<u32>()
                <= 256
        );
    }
}

#[test]
fn rust_and_wgsl_lay_out_their_structs_alike() {
    let mirrors = [
        (Kernel::Sums, "Piece", Piece::LAYOUT),
        (Kernel::Sums, "Prime", Prime::LAYOUT),
        (Kernel::Transform, "Params", TransformParams::LAYOUT),
        (Kernel::Weights, "Params", WeightsParams::LAYOUT),
        (Kernel::Interpolate, "Params", InterpolateParams::LAYOUT),
        (Kernel::Step, "Params", StepParams::LAYOUT),
        (Kernel::Sums, "Params", SumsParams::LAYOUT),
        (Kernel::Products, "Params", ProductsParams::LAYOUT),
        (Kernel::LogConvolve, "Params", LogParams::LAYOUT),
        (Kernel::LogConvolve, "Run", LogRun::LAYOUT),
    ];
    for (kernel, name, layout) in mirrors {
        let module = parse(kernel);
        let (_, found) = module
            .types
            .iter()
            .find(|(_, found)| found.name.as_deref() == Some(name))
            .unwrap();
        let naga::TypeInner::Struct { members, span } = &found.inner else {
            panic!("{name} is not a struct")
        };
        let fields: Vec<_> = members
            .iter()
            .map(|member| (member.name.as_deref().unwrap(), member.offset as usize))
            .collect();
        assert_eq!((&fields[..], *span as usize), (layout, 4 * layout.len()));
    }
}

#[test]
fn the_cost_model_wants_a_fast_device_and_a_large_job() {
    let poly: Vec<BigUint> = (1..=1000u32).map(|i| BigUint::from(i) << 500u32).collect();
    let beats = |n: usize, rate| {
        let job = Job {
            poly: &poly,
            queries: &[Query::range(n, 500 * n..501 * n)],
        };
        rayon::ThreadPoolBuilder::new()
            .num_threads(2)
            .build()
            .unwrap()
            .install(|| Cost::of(job).beats(crate::engine::cpu::Cpu::best().seconds(job), rate))
    };
    assert_eq!(
        [beats(400, 1e12), beats(400, 1e8), beats(4, 1e12)],
        [true, false, false]
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn worst_case_residues_multiply_exactly() {
    let gpu = open();
    for p in [tables::primes().next().unwrap(), (1 << 31) - 1, 268_441_601] {
        let edges = [
            0,
            1,
            2,
            0xffff,
            0x1_0000,
            0x1_0001,
            0xfff_ffff,
            0xfff_0000,
            p / 2,
            p / 2 + 1,
            p - 0x1_0000,
            p - 0xffff,
            p - 4,
            p - 3,
            p - 2,
            p - 1,
        ];
        let (a, b): (Vec<u32>, Vec<u32>) = edges
            .iter()
            .flat_map(|&a| edges.map(|b| (a as u32, b as u32)))
            .unzip();
        for ((&a, &b), product) in a
            .iter()
            .zip(&b)
            .zip(rates::multiply(&gpu.device, p, &a, &b, 1).unwrap())
        {
            assert!(u64::from(product) < p);
            assert_eq!(
                (u64::from(product) << 32) % p,
                u64::from(a) * u64::from(b) % p
            );
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn jobs_longer_than_the_loop_cap_are_cut() {
    let engine = Engine::assemble(Backend::Gpu, Some(open()));
    // 70,001 taps in the screen, and a sum over 66,661 coefficients.
    let poly = vec![BigUint::from(1u8); 70_001];
    let (from, step) = (
        Shape::new(&poly[..3], Shape::COARSE),
        Shape::new(&poly, Shape::COARSE),
    );
    let rows = engine.advance(&[crate::engine::Run {
        from: &from,
        step: &step,
        count: 1,
    }]);
    approx::assert_relative_eq!(
        rows.unwrap()[0].rows[0].at(70_000),
        1.0 / 70_001.0,
        max_relative = 1e-4
    );
    let mut sparse = vec![BigUint::ZERO; 34];
    (sparse[0], sparse[33]) = (1u8.into(), 1u8.into());
    let (queries, mut totals) = (
        [2020, 2021].map(|n| Query::range(n, 0..33 * n + 1)),
        Vec::new(),
    );
    assert_eq!(
        segment::plan(
            Job {
                poly: &sparse,
                queries: &queries
            },
            &Budget::DEFAULT
        )
        .len(),
        1,
        "one band holds the whole range"
    );
    let mut keep = |sums| {
        totals.push(sums);
        Ok(())
    };
    engine.sums(&sparse, &queries, &mut keep).unwrap();
    assert_eq!(totals, [2020u32, 2021].map(|n| [BigUint::from(1u8) << n]));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_runs_of_several_threads_share_one_batch() {
    let gpu = open();
    let steps = [2, 9, 70, 4].map(|terms| {
        Shape::new(
            &Vec::from_iter((1..=terms).map(|i: u8| i.into())),
            Shape::COARSE,
        )
    });
    let screen = |step: &Shape| {
        let runs = [3, step.mass.len() % 7].map(|count| Run {
            from: step,
            step,
            count,
        });
        let rows = gpu
            .advance(&runs)
            .unwrap()
            .into_iter()
            .flat_map(|rows| rows.rows);
        Vec::from_iter(rows.map(|row| (row.first, row.mass)))
    };
    let alone = steps.each_ref().map(screen);
    // A second batch would come back empty, and fail its cross-check.
    *gpu.device.fault.lock() = Some((Fault::Silence, 1));
    let busy = gpu.device.turn.lock();
    let together = std::thread::scope(|scope| {
        let threads = steps.each_ref().map(|step| scope.spawn(|| screen(step)));
        while gpu.convolver.requests_waiting() < steps.len() {
            std::thread::yield_now();
        }
        drop(busy);
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(together, alone);
}

/// An engine whose device fails in its second batch, and the warnings that it gives.
fn doomed(backend: Backend, fault: Fault) -> (Engine, Arc<Mutex<Vec<String>>>) {
    let gpu = open();
    *gpu.device.fault.lock() = Some((fault, 1));
    let (mut engine, warnings) = (
        Engine::assemble(backend, Some(gpu)),
        Arc::new(Mutex::new(Vec::new())),
    );
    let heard = warnings.clone();
    engine.observer = Box::new(move |event| {
        if let Event::Warning(text) = event {
            heard.lock().push(text.to_string());
        }
    });
    (engine, warnings)
}

const FAULTS: [(Fault, &str); 4] = [
    (Fault::Loss, "device was lost"),
    (Fault::Memory, "out of memory"),
    (Fault::Corruption, "cross-check"),
    (Fault::Silence, "cross-check"),
];

#[test]
#[ignore = "needs a GPU adapter"]
fn a_fault_stops_gpu_and_sends_auto_to_the_cpu() {
    let poly = [3u8, 1, 4, 1, 5].map(BigUint::from);
    let queries: Vec<Query> = (1..200)
        .map(|n| Query::range(n, 2 * n - 2..2 * n + 3))
        .collect();
    let expected: Vec<_> = queries
        .iter()
        .map(|query| reference::sums(&poly, query))
        .collect();
    for (fault, cause) in FAULTS {
        for backend in [Backend::Gpu, Backend::Auto] {
            let ((engine, warnings), mut found) = (doomed(backend, fault), Vec::new());
            let outcome = engine.sums(&poly, &queries, &mut |sums| {
                found.push(sums);
                Ok(())
            });
            if backend == Backend::Gpu {
                let error = outcome.unwrap_err();
                assert!(
                    error.kind() == ErrorKind::Device && error.to_string().contains(cause),
                    "{fault:?}: {error}"
                );
                assert_eq!(crate::cli::exit_status(&error), 3);
                assert!(
                    !found.is_empty()
                        && found.len() < expected.len()
                        && expected.starts_with(&found)
                );
            } else {
                outcome.unwrap();
                assert_eq!((&found, engine.name()), (&expected, "cpu"));
                assert!(
                    matches!(&warnings.lock()[..], [warning] if warning.contains(cause) && warning.contains("CPU"))
                );
            }
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_fault_in_the_screen_never_reaches_the_scan() {
    let step = Shape::new(&[3u8, 1, 4].map(BigUint::from), Shape::COARSE);
    let runs = [Run {
        from: &step,
        step: &step,
        count: 5,
    }];
    for (fault, cause) in FAULTS {
        let (engine, _) = doomed(Backend::Gpu, fault);
        engine.advance(&runs).unwrap();
        assert!(
            engine
                .advance(&runs)
                .is_err_and(|error| error.to_string().contains(cause)),
            "{fault:?}"
        );
        let (engine, warnings) = doomed(Backend::Auto, fault);
        engine.advance(&runs).unwrap();
        approx::assert_relative_eq!(engine.advance(&runs).unwrap()[0].rows[0].at(0), 9.0 / 64.0);
        assert_eq!(warnings.lock().len(), 1);
    }
}
