#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace menagerie::yazoo::foreign {

/// What a C type comes down to. Integers are told apart by size and sign alone.
enum class Base : std::uint8_t {
    Void,
    Bool,
    Char,
    Int8,
    Uint8,
    Int16,
    Uint16,
    Int32,
    Uint32,
    Int64,
    Uint64,
    Size,  ///< Unsigned, but a result is an slong, which is what scripts count in.
    Float,
    Double,
    Address,  ///< Only as what a pointer points at: another pointer.
    Opaque,   ///< Only as what a pointer points at: a struct, a function or an unknown type.
};

struct CType {
    Base base = Base::Void;
    bool isPointer = false;
    bool isConst = false;  ///< Of what it points at.
    std::string spelling;  ///< As written, with the parameter's name.
};

struct Prototype {
    std::string name;
    CType result;
    std::vector<CType> parameters;
    bool isVariadic = false;
};

/// Reads one function's declaration, as a header or a manual page has it. Fails with error 40.
[[nodiscard]] Prototype parsePrototype(std::string_view text);

}  // namespace menagerie::yazoo::foreign
