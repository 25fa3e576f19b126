//! The best windows and thresholds of one task at one n, in floating point.

pub mod cutoffs;
pub mod optimum;
pub mod powers;
pub mod relaxation;
