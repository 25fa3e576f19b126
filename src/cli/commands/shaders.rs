//! `cosidon shaders`, for putting the kernels through other compilers. `--help` does not list it.

use std::path::PathBuf;

use crate::engine::gpu::Kernel;
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the files, one NAME.wgsl a kernel
    folder: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let failed = |error| Error::input(error).at(args.folder.display());
    std::fs::create_dir_all(&args.folder).map_err(failed)?;
    for kernel in Kernel::ALL {
        let path = args.folder.join(format!("{}.wgsl", kernel.name()));
        std::fs::write(path, kernel.source()).map_err(failed)?;
    }
    Ok(())
}
