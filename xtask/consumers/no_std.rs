#![no_std]

pub use basex::BASE62;
pub use saltpack_format::HeaderParser;

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
