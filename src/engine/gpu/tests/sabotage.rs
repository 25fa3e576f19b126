//! The hooks by which tests damage what a device returns, or change its shaders.

use parking_lot::Mutex;

use crate::engine::gpu::Kernel;

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// One bit of a read-back is changed, in the word this share of the way through.
    Corruption(f64),
    /// A read-back is all zeros, as when work is dropped in silence.
    Silence,
}

#[derive(Default)]
pub struct Sabotage {
    /// The fault to cause, and how many read-backs to let pass first.
    fault: Mutex<Option<(Fault, usize)>>,
    /// Texts to compile in place of the kernels' own.
    pub sources: Vec<(Kernel, String)>,
    /// A buffer to bind after all others, in group 1.
    pub counters: Option<wgpu::Buffer>,
}

impl Sabotage {
    pub fn plan(&self, fault: Fault, delay: usize) {
        *self.fault.lock() = Some((fault, delay));
    }

    pub fn damage(&self, mut words: Vec<u32>) -> Vec<u32> {
        let mut planned = self.fault.lock();
        match planned.take() {
            Some((Fault::Silence, 0)) => words.fill(0),
            Some((Fault::Corruption(share), 0)) => {
                let place = (share * words.len() as f64) as usize;
                words[place] ^= 1;
            }
            Some((fault, delay)) => *planned = Some((fault, delay - 1)),
            None => {}
        }
        words
    }

    pub fn source(&self, kernel: Kernel) -> Option<String> {
        let mut sources = self.sources.iter();
        sources.find_map(|(own, source)| (*own == kernel).then(|| source.clone()))
    }

    pub fn bind_counters(
        &self,
        device: &wgpu::Device,
        pipeline: &wgpu::ComputePipeline,
        pass: &mut wgpu::ComputePass,
    ) {
        if let Some(counters) = &self.counters {
            let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(1),
                entries: &[wgpu::BindGroupEntry {
                    binding: 0,
                    resource: counters.as_entire_binding(),
                }],
            });
            pass.set_bind_group(1, &bindings, &[]);
        }
    }
}
