#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "yazoo/bytecode/opcode.hpp"

namespace menagerie::yazoo {

/// What an operator gives, and so where it may stand.
enum class Category : std::uint8_t { Value, Condition, Command };

/// What may follow an operator's first word.
enum class Field : std::uint8_t {
    None,
    Value,      ///< Another operator.
    Condition,  ///< Another operator.
    Sentences,  ///< Operators up to a 0.
    Flags,      ///< This and the rest are fixed operands, of which an operator has at most one.
    MemberName,
    RegisterId,
    BuiltinId,
    Offset,
    Slong,
    Double,
    Text,  ///< A length in bytes, then the bytes, padded with zeros to whole words.
};

[[nodiscard]] constexpr bool isFixed(Field field) { return field >= Field::Flags; }

/// All that the verifier, the listing and the conversion between word sizes know of an operator.
struct OperatorInfo {
    Opcode opcode;
    std::string_view mnemonic;
    Category result;
    std::array<Field, 3> fields{};
};

/// Null if `word` is not an operator. 0, which ends a list of sentences, is not one.
[[nodiscard]] const OperatorInfo* findOperator(Word word);

[[nodiscard]] inline const OperatorInfo& infoOf(Opcode opcode) { return *findOperator(static_cast<Word>(opcode)); }

}  // namespace menagerie::yazoo
