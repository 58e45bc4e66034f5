#pragma once

#include "yazoo/lower/script.hpp"

namespace menagerie::yazoo {

/// Gives a type its prototype, the first time that it is asked, if its constructors only declare fields.
void seekPrototype(const Type& type);

/// The value of a constant, a primitive type other than a block, `nothing` or a register; else nothing.
[[nodiscard]] std::optional<Value> literalValue(const Script& script, const Node& node);

}  // namespace menagerie::yazoo
