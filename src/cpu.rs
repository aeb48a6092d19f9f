//! Picks the best instructions that the processor turns out to have, and compiles hot loops for each choice.
#![allow(unsafe_code)]

use crate::options::Options;

/// The instructions to use.
#[derive(Clone, Copy)]
pub enum Cpu {
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    Portable,
}

impl Cpu {
    /// The best that this processor has.
    pub fn best() -> Self {
        if crate::portable::forced().cpu {
            return Self::Portable;
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }

    pub fn chosen(options: &Options) -> Self {
        if options.tuning.portable { Self::Portable } else { Self::best() }
    }
}

/// `hot_loop!(name, cpu, |simd| work)` compiles `work` once for each instruction set, and runs the one
/// for `cpu`. Each is a function called `name`: a profiler shows that, and the loop has the registers
/// to itself. Whatever `work` calls with `simd` must be `#[inline(always)]`.
macro_rules! hot_loop {
    ($name:ident, $cpu:expr, |$simd:pat_param| $work:expr) => {
        match $cpu {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            $crate::cpu::Cpu::Avx2($simd) => {
                #[inline(never)]
                #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
                fn $name<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                let work = $crate::cpu::once(
                    #[inline(always)]
                    || $work,
                );
                // SAFETY: an `Avx2` exists only on a processor that has these features.
                unsafe { $name(work) }
            }
            $crate::cpu::Cpu::Portable => {
                #[inline(never)]
                fn $name<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                let $simd = $crate::cpu::Portable;
                $name(
                    #[inline(always)]
                    || $work,
                )
            }
        }
    };
}
pub(crate) use hot_loop;

/// Makes a closure `FnOnce` alone. Any other is called through a shim, which is compiled without the
/// processor's features and would turn each intrinsic into a call.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn once<T, F: FnOnce() -> T>(work: F) -> F {
    work
}

/// What every processor of the target has: SSE2, NEON, or plain integers.
#[derive(Clone, Copy)]
pub struct Portable;

/// Exists only on a processor with AVX2 and the bit instructions of its generation.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub struct Avx2(());

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }
}

/// Asks for `item`'s cache line ahead of its use.
#[inline(always)]
pub fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(item.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, whatever the address. Its intrinsic is not stable.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) item.addr(), options(nostack, nomem, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = item;
}
