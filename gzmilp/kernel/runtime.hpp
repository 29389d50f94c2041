// For a library that carries its own C++ runtime, as zig's do: the parts of it that are not used.
#pragma once

#if defined(OWN_RUNTIME) && !defined(_WIN32)

#include <cstdlib>
#include <new>

// The runtime exports `new` and `delete`, so the loader could put another runtime's in their place, whose `bad_alloc`
// this one would not catch. These stay inside the library.
void* operator new(std::size_t size) {
    if (void* memory = std::malloc(size ? size : 1)) return memory;
    throw std::bad_alloc();
}

void* operator new(std::size_t size, std::align_val_t alignment) {
    void* memory = nullptr;
    if (posix_memalign(&memory, static_cast<std::size_t>(alignment), size ? size : 1)) throw std::bad_alloc();
    return memory;
}

void* operator new[](std::size_t size) { return operator new(size); }
void* operator new[](std::size_t size, std::align_val_t alignment) { return operator new(size, alignment); }

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t, std::align_val_t) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete[](void* memory, std::align_val_t) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t, std::align_val_t) noexcept { std::free(memory); }

#endif

// The runtime's ways to move memory are slower than the system's.
#if defined(OWN_RUNTIME) && defined(__GLIBC__) && defined(__x86_64__)
__asm__(".symver memmove, memmove@GLIBC_2.2.5");
__asm__(".symver memset, memset@GLIBC_2.2.5");
__asm__(".symver memcpy, memcpy@GLIBC_2.14");
#endif
