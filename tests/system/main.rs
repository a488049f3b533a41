//! The real programs, as their users meet them. Each test has its own `dbus-daemon`.
//!
//! Those that take long or need more than `tests/run` installs are ignored, and `tests/run-slow` runs them.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod apps;
mod bind;
mod bindings;
mod client;
mod dbus;
mod decode;
mod demo;
mod device;
mod doctor;
mod examples;
mod faults;
mod input;
mod interfaces;
mod kernel;
mod lcdd;
mod lcdproc;
mod manual;
mod map;
mod menus;
mod mqtt;
mod package;
mod players;
mod release;
mod released;
mod reload;
mod report;
mod run;
mod screens;
mod service;
mod sigrok;
mod support;
mod till;
mod vfdctl;
mod web;
