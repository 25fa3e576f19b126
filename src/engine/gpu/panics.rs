//! Turns a panic inside wgpu into an error. It panics when a device is lost during a wait.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// Runs a call into wgpu. If it panics, nothing is printed, and the message is returned.
pub fn contain<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    // A hook cannot be set while a panic unwinds, which is when a device may be dropped.
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let earlier = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !EXPECTED.get() {
                    earlier(info);
                }
            }));
        });
    }
    let outer = EXPECTED.replace(true);
    // The device is retired after any failure, so nothing reads a state that the panic left behind.
    let outcome = panic::catch_unwind(AssertUnwindSafe(call));
    EXPECTED.set(outer);
    outcome.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().unwrap_or(&"").to_string(),
    })
}
