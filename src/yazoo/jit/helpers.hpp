#pragma once

#include <cstdint>

#include "yazoo/jit/jit.hpp"

/// The functions that generated code calls. None throws: one that can fail returns null or `kHelperFailed`.
namespace menagerie::yazoo::jit::helpers {

enum Outcome : std::int64_t {
    kNext = 0,
    kJump,
    kDisturbed,  ///< The instruction is done and the frame says what is next, but the interpreter must go on from
                 ///< there.
    kHelperFailed,
};

/// Runs the instruction of `frame` as the interpreter would, a call to its end. The frames from `root` up are inlined.
Outcome runInstruction(Jit* jit, Frame* frame, const Frame* root, const GeneralSite* site) noexcept;

/// Stands in for the code of a function that has none.
std::int64_t notCompiled(void* frame, void* context) noexcept;
/// The code for `frame` has returned `status`, which is not `kReturned`: interprets the rest of the call.
/// Returns `kReturned` or `kFailed`.
std::int64_t finishCall(Jit* jit, Frame* frame, std::int64_t status) noexcept;

/// The same for a call that was made without writing the frames below it, whose code must hand over in its turn.
std::int64_t noteUnwinding(Jit* jit, Frame* frame, ExitRecord* exit) noexcept;

/// Gives a value of any form to the caller of a frame.
std::int64_t deliver(Value* result, const Value* value) noexcept;

/// These two return 0, having changed nothing, where the general routine is needed.
std::int64_t beginTrap(Machine* machine, Frame* frame, Instruction* end) noexcept;
std::int64_t endQuietTrap(Machine* machine) noexcept;

/// Gives a void member that has no restriction one.
std::int64_t restrictMember(ObjectSpace* space, Variable* owner, std::int64_t position, const Type* type) noexcept;

/// Repeats the lowest `width` bytes of `bits`.
std::int64_t fill(std::byte* target, std::int64_t count, std::int64_t bits, std::int64_t width) noexcept;
std::int64_t moveBytes(std::byte* target, const std::byte* source, std::size_t bytes) noexcept;
std::int64_t sameIntegers(const std::byte* left, const std::byte* right, std::size_t bytes) noexcept;
std::int64_t sameDoubles(const double* left, const double* right, std::size_t bytes) noexcept;

std::int64_t findMember(const Shape* shape, Word id) noexcept;
std::int64_t typeFits(const Type* type, const Type* wanted) noexcept;
std::int64_t sameBytes(const Text* left, const Text* right) noexcept;
double raise(double base, double exponent) noexcept;
double nextRandom(Environment* environment) noexcept;

/// A cell that is yet to be filled in, from the next gap.
Cell* allocate(Heap* heap, std::size_t bytes) noexcept;
Text* extract(Heap* heap, const Text* text, std::int64_t first, std::int64_t last) noexcept;
Text* makeText(Heap* heap, const char* bytes, std::size_t length) noexcept;
Text* makeLetter(Jit* jit, std::int64_t byte) noexcept;
Text* append(Heap* heap, Text* head, const Text* tail) noexcept;
/// `print_string`; returns 0 if it has failed, which changes nothing.
std::int64_t printString(Environment* environment, const Value* arguments, std::size_t count) noexcept;
/// A clone of the type's prototype if it has one, else a new variable.
Variable* makeInstance(ObjectSpace* space, const Type* type, Cell* paths) noexcept;
/// The scope that braces get in `self`, which is no array.
Scope* makeOwnScope(Machine* machine, Variable* self, Scope* path) noexcept;
std::int64_t noteAlias(ObjectSpace* space, Variable* target, Variable* holder) noexcept;

}  // namespace menagerie::yazoo::jit::helpers
