// Owners of GStreamer's resources.
#pragma once

#include <gst/gst.h>

#include "common/owned.h"

namespace testsignal {

// gst_buffer_unref() and its kin are static functions, and would make a new type in each file.
inline void unref_mini_object(void* object) { gst_mini_object_unref(GST_MINI_OBJECT_CAST(object)); }
template <class T>
using MiniObjectPtr = Owned<T, unref_mini_object>;

using BufferPtr = MiniObjectPtr<GstBuffer>;
using CapsPtr = MiniObjectPtr<GstCaps>;
using CharsPtr = Owned<gchar, g_free>;
using EventPtr = MiniObjectPtr<GstEvent>;
using MessagePtr = MiniObjectPtr<GstMessage>;
using StructurePtr = Owned<GstStructure, gst_structure_free>;
template <class T>
using ObjectPtr = Owned<T, gst_object_unref>;

}  // namespace testsignal
