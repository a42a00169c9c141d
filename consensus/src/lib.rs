//! Ouroboros Praos for Reparo.
