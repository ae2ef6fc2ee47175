#ifdef __linux__
#define _GNU_SOURCE // NOLINT: the C library's own name for asking for sched_getaffinity()
#include <sched.h>
#endif

#include "core/processors.h"

#ifdef _WIN32
#include <windows.h>

size_t usable_processors(void) {
  DWORD_PTR own = 0, all = 0;
  if (GetProcessAffinityMask(GetCurrentProcess(), &own, &all) && own != 0)
    return (size_t)__builtin_popcountll(own);
  SYSTEM_INFO system;
  GetSystemInfo(&system);
  return system.dwNumberOfProcessors;
}

#else
#include <unistd.h>

size_t usable_processors(void) {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return (size_t)CPU_COUNT(&allowed);
#endif
  const long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online > 0 ? (size_t)online : 1;
}

#endif
