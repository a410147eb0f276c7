// A property is declared once: its name, blurb and range here, its default in the settings struct.
//
//   Properties(klass, &Source::settings_)
//       .number(&Settings::gamma, "gamma", "Display gamma to correct for", 0.1, 10)
//       .flag(&Settings::invert, "invert", "Swap black and white");
#pragma once

#include <functional>
#include <initializer_list>
#include <mutex>
#include <string>
#include <type_traits>
#include <vector>

#include "gst/base/element.h"

namespace testsignal {

// Settings under one lock. The streaming thread takes a copy for each buffer.
template <class Settings>
class Locked {
 public:
  Settings get() const {
    const std::lock_guard lock(mutex_);
    return settings_;
  }
  template <class Change>
  void change(const Change& apply) {
    const std::lock_guard lock(mutex_);
    apply(settings_);
  }

 private:
  mutable std::mutex mutex_;
  Settings settings_;
};

// One value of an enum or flags property.
struct Choice {
  template <class Enum>
  Choice(Enum number, const char* nick_name, const char* description)
      : value(static_cast<int>(number)), nick(nick_name), blurb(description) {}
  int value;
  const char* nick;
  const char* blurb;
};
using Choices = std::initializer_list<Choice>;

namespace detail {

constexpr auto kPropertyFlags = static_cast<GParamFlags>(
    static_cast<int>(G_PARAM_READWRITE) | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);

using Setter = std::function<void(Element&, const GValue*)>;
using Getter = std::function<void(Element&, GValue*)>;
void install_property(GstElementClass* klass, GParamSpec* spec, Setter set, Getter get);

// These return the type if an element has registered `name` before.
GType enum_type(const char* name, Choices choices);
GType flags_type(const char* name, Choices choices);

GParamSpec* number_spec(const char* name, const char* blurb, double min, double max, double value);
GParamSpec* number_spec(const char* name, const char* blurb, int min, int max, int value);
GParamSpec* number_spec(const char* name, const char* blurb, guint min, guint max, guint value);
GParamSpec* number_spec(const char* name, const char* blurb, gint64 min, gint64 max, gint64 value);
GParamSpec* number_spec(const char* name, const char* blurb, guint64 min, guint64 max,
                        guint64 value);

}  // namespace detail

// `member` is a pointer to a member of Settings, or a function from Settings& to a reference.
// Every property can change while playing.
template <class Owner, class Settings>
class Properties {
  template <class Member>
  using Type = std::remove_reference_t<std::invoke_result_t<Member, Settings&>>;

 public:
  Properties(GstElementClass* klass, Locked<Settings> Owner::*settings)
      : klass_(klass), settings_(settings) {}

  // A double, or a 32- or 64-bit integer. A double that is not finite stops the stream.
  template <class Member>
  Properties& number(Member member, const char* name, const char* blurb, Type<Member> min,
                     Type<Member> max) {
    GParamSpec* spec = detail::number_spec(name, blurb, min, max, initial(member));
    using T = Type<Member>;
    if constexpr (std::is_same_v<T, double>) {
      return bind(member, spec, g_value_get_double, g_value_set_double);
    } else if constexpr (std::is_same_v<T, int>) {
      return bind(member, spec, g_value_get_int, g_value_set_int);
    } else if constexpr (std::is_same_v<T, guint>) {
      return bind(member, spec, g_value_get_uint, g_value_set_uint);
    } else if constexpr (std::is_same_v<T, gint64>) {
      return bind(member, spec, g_value_get_int64, g_value_set_int64);
    } else {
      return bind(member, spec, g_value_get_uint64, g_value_set_uint64);
    }
  }

  template <class Member>
  Properties& flag(Member member, const char* name, const char* blurb) {
    return bind(member,
                g_param_spec_boolean(name, name, blurb, initial(member), detail::kPropertyFlags),
                g_value_get_boolean, g_value_set_boolean);
  }

  // An empty string reads as NULL.
  template <class Member>
  Properties& string(Member member, const char* name, const char* blurb) {
    const auto or_null = [](const std::string& words) {
      return words.empty() ? nullptr : words.c_str();
    };
    return bind(
        member,
        g_param_spec_string(name, name, blurb, or_null(initial(member)), detail::kPropertyFlags),
        [](const GValue* value) {
          return g_value_get_string(value) != nullptr ? g_value_get_string(value) : "";
        },
        [=](GValue* value, const std::string& words) {
          g_value_set_string(value, or_null(words));
        });
  }

  template <class Member>
  Properties& choice(Member member, const char* name, const char* blurb, const char* type_name,
                     Choices choices) {
    return bind(member,
                g_param_spec_enum(name, name, blurb, detail::enum_type(type_name, choices),
                                  static_cast<int>(initial(member)), detail::kPropertyFlags),
                g_value_get_enum, [](GValue* value, Type<Member> chosen) {
                  g_value_set_enum(value, static_cast<int>(chosen));
                });
  }

  // The member is an unsigned set of bits.
  template <class Member>
  Properties& flags(Member member, const char* name, const char* blurb, const char* type_name,
                    Choices choices) {
    return bind(member,
                g_param_spec_flags(name, name, blurb, detail::flags_type(type_name, choices),
                                   initial(member), detail::kPropertyFlags),
                g_value_get_flags, g_value_set_flags);
  }

  // Any other kind. `set` may throw Error to refuse a value.
  Properties& custom(GParamSpec* spec, void (*set)(Settings&, const GValue*),
                     void (*get)(const Settings&, GValue*)) {
    return install(spec, set, get);
  }

  // Lets a GstControlSource drive the property declared last.
  Properties& controllable() {
    last_->flags = static_cast<GParamFlags>(last_->flags | GST_PARAM_CONTROLLABLE);
    return *this;
  }

 private:
  template <class Member>
  static Type<Member> initial(Member member) {
    Settings defaults;
    return std::invoke(member, defaults);
  }

  template <class Member, class Read, class Write>
  Properties& bind(Member member, GParamSpec* spec, Read read, Write write) {
    return install(
        spec,
        [=](Settings& settings, const GValue* value) {
          std::invoke(member, settings) = static_cast<Type<Member>>(read(value));
        },
        [=](Settings& settings, GValue* value) { write(value, std::invoke(member, settings)); });
  }

  template <class Set, class Get>
  Properties& install(GParamSpec* spec, Set set, Get get) {
    const auto locked = [settings = settings_](auto access) {
      return [=](Element& owner, auto* value) {
        (static_cast<Owner&>(owner).*settings).change([&](Settings& all) { access(all, value); });
      };
    };
    detail::install_property(klass_, spec, locked(set), locked(get));
    last_ = spec;
    return *this;
  }

  GstElementClass* klass_;
  Locked<Settings> Owner::*settings_;
  GParamSpec* last_ = nullptr;
};

// Blurbs and ranges of the properties that several elements have.
constexpr const char* kSetupBlurb = "Black's height above blanking, in IRE: usually 0 or 7.5";
constexpr double kMaxSetup = 20;
constexpr const char* kSampleRateBlurb =
    "Samples per second along a row (0 = a row lasts as long as 720 samples at 13.5 MHz)";
constexpr double kMaxSampleRate = 1e9;
constexpr const char* kThreadsBlurb = "Threads that share each picture (0 = one for each core)";

}  // namespace testsignal
