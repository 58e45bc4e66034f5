#pragma once

#include "yazoo/objects/value.hpp"

namespace menagerie::yazoo {

/// `=` for a range or an array of numbers or strings that keeps its size, and is short enough that the script need not
/// be stopped in it. Returns false, having changed nothing, where the general routine is needed.
bool copyRange(const Value& target, const Value& source);

}  // namespace menagerie::yazoo
