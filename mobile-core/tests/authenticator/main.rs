//! What the core promises, on a phone in memory against a small issuer.

#![allow(clippy::unwrap_used)]

mod activation;
mod clocks;
mod codes;
mod device;
mod faults;
mod issuer;
mod keys;
mod noise;
mod online_pin;
mod preferred;
mod protection;
mod released;
mod requests;
mod storage;
mod unlocking;
mod world;
