#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "myst/value.hpp"
#include "support/stop_signal.hpp"

namespace menagerie::myst {

/// The shortest form that reads back as the same number, with at least one decimal; or `inf`, `-inf` or `nan`.
[[nodiscard]] std::string textOf(double real);

/// Gives the value's text to `take`, piece by piece, at any depth of nesting. Throws `Stopped`.
void writeText(const Value& value, const StopSignal& stop, const std::function<void(std::string_view)>& take);

}  // namespace menagerie::myst
