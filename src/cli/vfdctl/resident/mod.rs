//! The commands that stay for months and keep screens of their own: `playing`, `spectrum` and `system`.

mod page;
mod playing;
mod spectrum;
mod system;
mod window;

pub use playing::Playing;
pub use spectrum::Spectrum;
pub use system::System;
