// ThreadSanitizer cannot see into GLib's locks. In its builds these wrappers take the
// place of GLib's functions for GStreamer, and tell it of each lock and unlock.

#ifdef __SANITIZE_THREAD__

#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define REAL(name) reinterpret_cast<decltype(&(name))>(real_##name)
// Python opens GLib privately, where RTLD_NEXT would not find it.
#define FIND(name) \
  static void* const real_##name = dlsym(dlopen("libglib-2.0.so.0", RTLD_LAZY), #name)

extern "C" {

void g_mutex_lock(GMutex* mutex) {
  FIND(g_mutex_lock);
  REAL(g_mutex_lock)(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex* mutex) {
  FIND(g_mutex_unlock);
  __tsan_release(mutex);
  REAL(g_mutex_unlock)(mutex);
}

void g_rec_mutex_lock(GRecMutex* mutex) {
  FIND(g_rec_mutex_lock);
  REAL(g_rec_mutex_lock)(mutex);
  __tsan_acquire(mutex);
}

void g_rec_mutex_unlock(GRecMutex* mutex) {
  FIND(g_rec_mutex_unlock);
  __tsan_release(mutex);
  REAL(g_rec_mutex_unlock)(mutex);
}

void g_cond_wait(GCond* condition, GMutex* mutex) {
  FIND(g_cond_wait);
  __tsan_release(mutex);
  REAL(g_cond_wait)(condition, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* condition, GMutex* mutex, gint64 end) {
  FIND(g_cond_wait_until);
  __tsan_release(mutex);
  const gboolean signalled = REAL(g_cond_wait_until)(condition, mutex, end);
  __tsan_acquire(mutex);
  return signalled;
}
}

#endif
