#pragma once

#include <cstdint>

#include "yazoo/lower/instruction.hpp"

/// `=` between records, lists and argument lists of single numbers and strings. Each function returns false, having
/// changed nothing, where the general routine is needed. It notes the shapes and the kinds that it met for the
/// compiler.
namespace menagerie::yazoo {

inline constexpr std::uint32_t kMostQuickFields = 16;

/// Whether each member is the index of its position, and there are not too many.
[[nodiscard]] inline bool isFlat(const Shape& shape) {
    return shape.plainPrefix == shape.size && shape.size <= kMostQuickFields;
}

/// The kind that a field of the right side had last time.
[[nodiscard]] inline Kind sourceKind(const Instruction& instruction, std::uint32_t field) {
    return static_cast<Kind>(static_cast<std::uint64_t>(instruction.immediate) >> (4 * field) & 15);
}

bool copyRecord(Instruction& instruction, const Value& target, const Value& source);
bool packRecord(Instruction& instruction, const Value& target, const Value* items);
/// `source` may be the head of an argument list.
bool unpackRecord(Instruction& instruction, const Value* items, const Value& source);
/// `==` between two records: `kEqual`, `kUnordered`, or 0 where the general routine is needed.
[[nodiscard]] unsigned compareRecords(const Value& left, const Value& right);
/// `AssignLists`
bool copyItems(const Value* left, std::uint32_t count);

}  // namespace menagerie::yazoo
