#pragma once

#include "yazoo/interp/machine.hpp"

/// Argument lists and sets stay registers for as long as nothing can tell.
namespace menagerie::yazoo {

/// The frame, `top` or one below it, that has the register `reg`.
[[nodiscard]] inline Frame& ownerOf(Frame& top, const Value& reg) {
    Frame* frame = &top;
    while (static_cast<const void*>(frame) > &reg) frame = frame->parent;
    return *frame;
}

/// Gives a held or borrowed register a variable, which all that share it then point at.
void giveVariable(Machine& machine, Value& reg);

/// What a token makes of a value: a range is wrapped, a dressed value is its data.
[[nodiscard]] Value asItem(ObjectSpace& space, const Value& value, std::size_t operand);

/// The path that braces get when they are evaluated in `frame`.
[[nodiscard]] Scope* scopeOf(Machine& machine, const Frame& frame);

/// The composite of a list whose items are the registers of `frame` from `first` on.
[[nodiscard]] Variable* buildList(Machine& machine, Frame& frame, InlineList& list, Operand first);

/// Appends the indices of an argument list that is a composite.
void gatherIndices(ObjectSpace& space, const Value& list, std::vector<Value>& values);

/// `args`
[[nodiscard]] Value argumentList(Machine& machine, const Frame& frame);
/// `args` for its codes and paths, which the list need not be built for.
[[nodiscard]] Value argumentCodes(Machine& machine, const Frame& frame);
/// `args[index]`, unless the list has to be built for it.
[[nodiscard]] std::optional<Value> argumentAt(Machine& machine, const Frame& frame, std::int64_t index);

}  // namespace menagerie::yazoo
