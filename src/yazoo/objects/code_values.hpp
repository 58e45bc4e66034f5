#pragma once

#include "yazoo/objects/object_space.hpp"

/// The operators that yield a type, or put other codes on a value.
namespace menagerie::yazoo {

/// `block n`
[[nodiscard]] Value blockType(ObjectSpace& space, const Value& bytes);
/// `A : B`
[[nodiscard]] Value appendCodes(ObjectSpace& space, const Value& first, const Value& second);
/// `D << F`
[[nodiscard]] Value substituteCodes(ObjectSpace& space, const Value& data, const Value& codes);
/// `f#n`
[[nodiscard]] Value chooseBlock(ObjectSpace& space, const Value& function, const Value& number);

[[nodiscard]] Recipe* makeRecipe(ObjectSpace& space, const Type* type, Cell* paths, Word block);

/// Fails unless `value` is a composite or a composite type.
void requireCodes(const Value& value, std::size_t operand);

}  // namespace menagerie::yazoo
