//! Stands for a firmware. It has a panic handler of its own, so it does not compile if anything brings in `std`.

#![no_std]

use core::alloc::{GlobalAlloc, Layout};
use core::convert::Infallible;

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};
use vfd_drivers::bus::SpiBus;
use vfd_drivers::{Display, Size, chips};

/// What the firmware's HAL would supply.
struct Board;

impl ErrorType for Board {
    type Error = Infallible;
}

impl SpiDevice for Board {
    fn transaction(&mut self, operations: &mut [Operation<u8>]) -> Result<(), Infallible> {
        core::hint::black_box(operations);
        Ok(())
    }
}

impl DelayNs for Board {
    fn delay_ns(&mut self, _: u32) {}
}

// SAFETY: an allocator may always refuse, and this one never hands out memory. The trait cannot be had otherwise.
unsafe impl GlobalAlloc for Board {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::hint::black_box(core::ptr::null_mut())
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static HEAP: Board = Board;

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

// SAFETY: no other symbol has this name. It has to be exported, or the drivers would not be linked in.
#[unsafe(no_mangle)]
pub extern "C" fn greet_from_firmware() -> bool {
    let display = Display::new(chips::PT6314, SpiBus::new(Board, Board), Size { columns: 20, rows: 2 });
    display.and_then(|mut display| display.write("Hello")).is_ok()
}
