/// A time zone, and where those with clock changes come from.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string_view>

namespace headrace::io {

/// How far a zone's clocks are ahead of UTC at an instant.
using Zone = std::function<std::chrono::seconds(std::chrono::sys_seconds)>;

/// The zone of an IANA name such as "Europe/Oslo", or none if there is no such name.
/// `<headrace/io/zone_database.hpp>` has one.
using ZoneDatabase = std::function<std::optional<Zone>(std::string_view)>;

}  // namespace headrace::io
