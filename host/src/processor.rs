//! Which of curve25519-dalek's paths this binary takes on this processor.

/// Dalek does not tell, so this repeats its choice.
pub fn signature_path() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        let is_compiled = cfg!(any(curve25519_dalek_backend = "avx512", target_feature = "avx512ifma"));
        if is_compiled && has!("avx512ifma") && has!("avx512vl") {
            return "AVX-512 IFMA";
        }
        if has!("avx2") {
            return "AVX2";
        }
    }
    "portable code"
}
