#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "yazoo/library/library.hpp"

namespace menagerie::yazoo {

/// What a call has set after its `;`, as in `sort(a; descending = true)`.
class Options {
public:
    /// An option has the type of its default.
    using Default = std::pair<std::string_view, Value>;

    [[nodiscard]] double number(std::string_view name) const { return numberOf(find(name), SIZE_MAX).toReal(); }
    [[nodiscard]] bool flag(std::string_view name) const { return number(name) != 0; }
    [[nodiscard]] std::string text(std::string_view name) const { return std::string(viewOf(find(name).text)); }

private:
    friend class LibraryCall;
    [[nodiscard]] const Value& find(std::string_view name) const;

    std::vector<Default> values_;
};

/// One call of a library function, which has been given a number of arguments that it allows.
class LibraryCall : public BuiltinCall {
public:
    LibraryCall(const BuiltinCall& call, Library& owner) : BuiltinCall(call), library(owner), machine(owner.machine) {}

    /// The composite that `args` would be.
    Variable& list();
    /// Runs the part of the argument list after its `;` in `object`, with the caller's `args`.
    /// After that, `arguments` is out of date.
    void runSentencesIn(const Span& object);
    /// Must be called before anything is made, as it runs script code.
    Options options(std::initializer_list<Options::Default> defaults);
    /// The bytecode behind an argument, or null if the list was not written out in the call.
    [[nodiscard]] const Node* expressionOf(std::size_t index);

    /// The indices of a composite argument.
    [[nodiscard]] std::vector<Value> indices(std::size_t index) const;
    /// The name of a file, if scripts may use files. `action` is "read" or "write".
    [[nodiscard]] std::string fileName(std::size_t index, std::string_view action) const;
    [[nodiscard]] Value ofString(std::string_view bytes) const { return Value::ofText(makeText(space.heap, bytes)); }
    /// Fails if a text that is being put together has outgrown the memory limit, or the script is to stop.
    void watch(const std::string& text) const;

    Library& library;
    Machine& machine;

private:
    void refreshArguments();

    std::vector<Value> refreshed_;
};

[[noreturn]] void failOnPath(std::string_view action, std::string_view file, std::string_view cause);

/// While it lives, the code that a native function runs has other `args` than the function's own.
class LentArguments {
public:
    LentArguments(Machine& machine, Value* arguments)
        : frame_(*machine.top), own_(std::exchange(frame_.arguments, arguments)) {}
    LentArguments(const LentArguments&) = delete;
    LentArguments& operator=(const LentArguments&) = delete;
    ~LentArguments() { frame_.arguments = own_; }

private:
    Frame& frame_;
    Value* own_;
};

}  // namespace menagerie::yazoo
