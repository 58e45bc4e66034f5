#include <array>
#include <limits>
#include <numbers>

#include "yazoo/library/building.hpp"

namespace menagerie::yazoo {
namespace {

template <std::int64_t kValue>
Variable* integerVariable(Library& library) {
    return library.machine.space.box(Value::ofInteger(kValue));
}

template <const double& kValue>
Variable* realVariable(Library& library) {
    return library.machine.space.box(Value::ofReal(kValue));
}

Variable* stringVariable(Library& library, std::string_view text) {
    return library.machine.space.box(Value::ofText(makeText(library.machine.space.heap, text)));
}

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

constexpr auto kVariableEntries = std::to_array<LibraryEntry>({
    libraryVariable("true", "1.", integerVariable<1>),
    libraryVariable("false", "0.", integerVariable<0>),
    libraryVariable("on", "1.", integerVariable<1>),
    libraryVariable("off", "0.", integerVariable<0>),
    libraryVariable("passed", "0, the error code that means no error.", integerVariable<0>),
    libraryVariable("e", "The base of natural logarithms.", realVariable<std::numbers::e>),
    libraryVariable("pi", "A circle's circumference over its diameter.", realVariable<std::numbers::pi>),
    libraryVariable("inf", "Infinity.", realVariable<kInfinity>),
    libraryVariable("nan", "Not a number. It equals nothing, so x /= x tests for it.", realVariable<kNotANumber>),
    libraryVariable("Boolean", "The type of true and false, as in done :: Boolean.", integerVariable<0>),
    libraryVariable("AllNames", "The table of all names so far; pass it to compile for code that shares them.",
                    [](Library& library) { return stringVariable(library, ""); }),
    libraryAlias("root", "The workspace.", [](Library& library) { return library.workspace(); }),
    libraryVariable("pwd", "Where go and jump have taken the prompt, as in root.a.b.",
                    [](Library& library) { return stringVariable(library, "root"); }),
    libraryVariable(
        "DirectoryPaths[]", "The folders that Load, Save and run try, in order. \"\" is the current one.",
        [](Library& library) { return makeStringArray(library.machine.space, std::array{std::string_view()}); }),
    libraryAlias("ans", "The last value that the prompt has shown.", [](Library&) -> Variable* { return nullptr; }),
    libraryAlias("calculator",
                 "The function that shows bare values at the prompt: sprint, or as in calculator = @mprint.",
                 [](Library& library) {
                     const Value shower = library.member("sprint");
                     return shower.kind == Kind::Composite ? shower.variable : nullptr;
                 }),
    libraryVariable("disasm", "While it is on, the prompt shows an error in its bytecode.", integerVariable<0>),
});

}  // namespace

LibraryEntries variableEntries() { return kVariableEntries; }

}  // namespace menagerie::yazoo
