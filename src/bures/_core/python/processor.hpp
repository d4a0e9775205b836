// Which builds of the core this processor can run. With Zig, `__builtin_cpu_supports` denies all.
#pragma once

#include <vector>

#ifdef BURES_X86
#include <cpuid.h>
#endif

namespace bures::python {

// The widest first.
inline std::vector<const char*> instruction_sets() {
  std::vector<const char*> names;
#ifdef BURES_X86
  const auto has = [](unsigned flags, unsigned wanted) { return (flags & wanted) == wanted; };
  unsigned a, b, c, d, saved;
  if (__get_cpuid(1, &a, &b, &c, &d) && has(c, bit_OSXSAVE | bit_AVX | bit_FMA) &&
      __get_cpuid_count(7, 0, &a, &b, &c, &d) && has(b, bit_AVX2)) {
    asm volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));  // The registers that the system saves.
    constexpr unsigned ymm = 0x6, zmm = 0xe6;
    if (has(saved, zmm) && has(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL))
      names.push_back("avx512");
    if (has(saved, ymm)) names.push_back("avx2");
  }
#endif
  names.push_back("baseline");
  return names;
}

}  // namespace bures::python
