#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "yazoo/builtins/environment.hpp"
#include "yazoo/objects/operands.hpp"

namespace menagerie::yazoo {

/// One call of a built-in. Arguments count from 0, and each accessor fails with the error for the wrong kind.
struct BuiltinCall {
    Environment& environment;
    ObjectSpace& space;
    /// Each is an element, held, borrowed or void; a range has been wrapped.
    std::span<const Value> arguments;
    Span self;
    Scope* path;

    [[nodiscard]] std::size_t size() const { return arguments.size(); }
    /// Whether the argument is there and is not void.
    [[nodiscard]] bool has(std::size_t index) const { return index < size() && arguments[index].form != Form::Void; }

    [[nodiscard]] const Value& data(std::size_t index) const;
    [[nodiscard]] double real(std::size_t index) const {
        return arguments[index].kind == Kind::Double ? arguments[index].read<double>()
                                                     : numberOf(arguments[index], index).toReal();
    }
    [[nodiscard]] std::int64_t integer(std::size_t index) const { return integerOf(arguments[index], index); }
    [[nodiscard]] Text* text(std::size_t index) const;
    [[nodiscard]] std::string_view string(std::size_t index) const { return viewOf(text(index)); }
    /// A string that names a file or a routine, and so must be defined.
    [[nodiscard]] std::string name(std::size_t index) const;
    [[nodiscard]] Span composite(std::size_t index) const;
    /// The position, from 0, that an argument counting from 1 gives among `count` things.
    [[nodiscard]] std::uint32_t position(std::size_t index, std::size_t count, std::string_view thing) const;

    void store(std::size_t index, std::int64_t number) const;
    void store(std::size_t index, Text* string) const;

    void yieldInteger(std::int64_t number) const { environment.setInteger(RegisterId::Slong, number); }
    void yieldString(std::string_view bytes) const { environment.setText(makeText(space.heap, bytes)); }
};

/// A user's bytes in quotes, fit for a message.
[[nodiscard]] std::string quoted(std::string_view bytes);

}  // namespace menagerie::yazoo
