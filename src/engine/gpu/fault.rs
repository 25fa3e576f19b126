//! Failures that tests provoke when a batch is read back.

use super::device::{Device, describe};

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Loss,
    Memory,
    /// One word of a read-back is changed.
    Corruption,
    /// A read-back is all zeros, as when work is dropped in silence.
    Silence,
}

/// Provokes the device's planned fault if it is due, or returns it if it is one for `damage`.
pub fn provoke(gpu: &Device) -> Option<Fault> {
    let mut planned = gpu.fault.lock();
    let (fault, delay) = planned.take()?;
    match (fault, delay) {
        (_, 1..) => *planned = Some((fault, delay - 1)),
        (Fault::Loss, _) => gpu.device.destroy(),
        (Fault::Memory, _) => drop(gpu.failure.set(describe(&wgpu::Error::OutOfMemory {
            source: "injected".into(),
        }))),
        _ => return Some(fault),
    }
    None
}

pub fn damage(mut words: Vec<u32>, fault: Option<Fault>) -> Vec<u32> {
    match fault {
        Some(Fault::Silence) => words.fill(0),
        Some(_) => {
            let middle = words.len() / 2;
            words[middle] ^= 1 << 26;
        }
        None => {}
    }
    words
}
