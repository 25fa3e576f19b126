//! The `cosidon` command.

fn main() -> std::process::ExitCode {
    // Mesa's drivers otherwise complain on stderr about a missing desktop, which compute never needs.
    let headless = std::env::var_os("XDG_RUNTIME_DIR")
        .is_none_or(|path| !std::path::Path::new(&path).is_absolute());
    for (name, value, wanted) in [
        ("NODEVICE_SELECT", "1", headless),
        ("EGL_LOG_LEVEL", "fatal", true),
    ] {
        if wanted && std::env::var_os(name).is_none() {
            // SAFETY: no other thread exists yet, so none can be reading the environment.
            unsafe { std::env::set_var(name, value) };
        }
    }
    cosidon::run_command_line()
}
