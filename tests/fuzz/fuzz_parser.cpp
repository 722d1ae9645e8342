// The libFuzzer target for the parser that VEXITY_PARSER names. scripts/fuzz runs it.
#include <cstdlib>
#include <new>

#include "support/parsers.hpp"

// A short input may legally declare a large problem. Refusing the memory keeps the search on the parsers, and tries
// every path by which std::bad_alloc leaves the library.
namespace {

// libFuzzer makes its own large tables before the first input.
bool has_started = false;

void* limited(std::size_t bytes, std::size_t alignment) {
  void* memory = nullptr;
  if ((has_started && bytes > std::size_t{1} << 21) || posix_memalign(&memory, alignment, bytes) != 0)
    throw std::bad_alloc();
  return memory;
}

}  // namespace

void* operator new(std::size_t bytes) { return limited(bytes, alignof(std::max_align_t)); }
void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return limited(bytes, static_cast<std::size_t>(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const parser = std::getenv("VEXITY_PARSER");
  has_started = true;
  try {
    vexity::testing::feed(parser != nullptr ? parser : "cvx", {reinterpret_cast<const char*>(data), size});
  } catch (const vexity::Error&) {
    return 0;
  } catch (const std::bad_alloc&) {
    return 0;
  }
  return 0;
}
