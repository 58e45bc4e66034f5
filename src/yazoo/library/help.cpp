#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "support/suggest.hpp"
#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/interp/hosting.hpp"
#include "yazoo/library/printing.hpp"

namespace menagerie::yazoo {
namespace {

/// The built-ins, as rows that only describe.
constexpr std::array<LibraryEntry, kBuiltinCount> kBuiltinDescriptions{{
    {"call(routine, arguments...)", "Runs a plug-in's C routine, given by name or number."},
    {"compile(text [, names [, places]])", "Puts the text's bytecode in R_string, and returns an error code."},
    {"transform(bytecode [, id] [, path])", "Makes bytecode the code of R_composite, and returns an error code."},
    {"load(file)", "The bytes of a file."},
    {"save(file, text)", "Writes a file."},
    {"input()", "The next line of input, without its line end."},
    {"print(values...)", "Prints the values, with nothing between or after them."},
    {"read_string(text, variables...)", "Reads the words of the text into the variables."},
    {"print_string([precision,] text, values...)", "Writes the values into a string variable."},
    {"clip(composites...)", "Ends every search path at these objects; clip(*) at the running one."},
    {"trap(sentences)", "Runs the sentences, and returns the code of the error that stopped them, or 0."},
    {"throw(code [, script [, index [, is_warning]]])", "Raises an error or a warning."},
    {"top(composite)", "The highest index."},
    {"size(value)", "The number of bytes of data; for a string, its length."},
    {"abs(x)", "x without its sign."},
    {"round_down(x)", "The greatest whole number that is not above x."},
    {"round_up(x)", "The least whole number that is not below x."},
    {"log(x)", "The natural logarithm."},
    {"cos(x)", "The cosine of an angle in radians."},
    {"sin(x)", "The sine of an angle in radians."},
    {"tan(x)", "The tangent of an angle in radians."},
    {"acos(x)", "The angle from 0 to pi with this cosine."},
    {"asin(x)", "The angle from -pi/2 to pi/2 with this sine."},
    {"atan(x)", "The angle from -pi/2 to pi/2 with this tangent."},
    {"random()", "A random number from 0 up to 1."},
    {"extract(text, first, last)", "The bytes of the text from first to last, counted from 1."},
    {"find(text, sought [, mode [, start]])", "Where it first occurs, or 0. Mode -1 searches back, and 0 counts."},
    {"variable_type(value)", "The ID of the value's type."},
    {"variable_member_top(composite)", "The number of members, hidden ones included."},
    {"variable_code_top(value)", "The number of codes in the value's type."},
    {"member_type(composite, member)", "The ID of the type that a member is restricted to."},
    {"member_code_top(composite, member)", "The number of codes in a member's restriction."},
    {"member_indices(composite, member)", "The number of indices that a member has."},
    {"member_ID(composite, member)", "The number that stands for a member's name."},
    {"if_member_targeted(composite, member)", "1 if the member points at something, else 0."},
    {"if_hidden_member(composite, member)", "1 if the member is hidden, else 0."},
    {"variable_code(composite [, code])", "The bytecode of one of its codes."},
    {"member_code(composite, member, code)", "The bytecode of one code of a member's restriction."},
    {"variable_code_ID(composite, code)", "The ID of the script that a code is in."},
    {"member_code_ID(composite, member, code)", "As variable_code_ID, for a member's restriction."},
    {"variable_code_offset(composite, code)", "How many words into its script a code starts."},
    {"member_code_offset(composite, member, code)", "As variable_code_offset, for a member's restriction."},
    {"GetParentScriptInfo(composite, code, id [, offset])", "Stores a code's script ID and offset in two variables."},
    {"SpringCleaning()", "Frees unreachable memory now."},
}};

constexpr std::size_t kHelpWidth = 78;

void appendWrapped(std::string& out, std::string_view text) {
    while (!text.empty()) {
        const std::size_t end = text.size() <= kHelpWidth ? text.size() : text.rfind(' ', kHelpWidth);
        out.append("  ").append(text.substr(0, end)) += '\n';
        text.remove_prefix(std::min(end, text.size() - 1) + 1);
    }
}

std::string overview(const Library& library) {
    std::string builtins;
    for (const LibraryEntry& entry : kBuiltinDescriptions) builtins.append(entry.name()) += ' ';
    std::string own;
    for (const LibraryEntry* entry : library.entries()) own.append(entry->name()) += ' ';
    std::string text = "help(name) describes any of these.\nBuilt in:\n";
    appendWrapped(text, builtins.substr(0, builtins.size() - 1));
    appendWrapped(text += "The library:\n", own.substr(0, own.size() - 1));
    return text;
}

/// The argument's own name if that is the library's, as in `help(pwd)`; else what it holds.
std::string topicOf(LibraryCall& call) {
    if (const Node* const node = call.expressionOf(0); node != nullptr && node->opcode == Opcode::SearchMember) {
        std::string name(call.library.nameOf(node->immediate));
        const Value own = call.library.member(name);
        const Value& given = call.arguments[0];
        if (own.form == given.form && (own.form == Form::Void || own.span() == given.span())) return name;
    }
    if (call.data(0).kind == Kind::String) return std::string(call.string(0));
    const NativeFunction* const native =
        call.arguments[0].kind == Kind::Composite ? nativeFunctionOf(*call.arguments[0].variable) : nullptr;
    if (native != nullptr) return native->name;
    fail(ErrorCode::ErrorInArgument,
         fmt::format("argument 1 {} is not the library's; sprint shows a value, and what its members", subject(0)));
}

Value help(LibraryCall& call) {
    if (call.size() == 0) {
        writeOutput(call, overview(call.library));
        return Value::ofVoid();
    }
    const std::string topic = topicOf(call);
    std::vector<const LibraryEntry*> entries = call.library.entries();
    for (const LibraryEntry& entry : kBuiltinDescriptions) entries.push_back(&entry);
    const auto found = std::ranges::find(entries, topic, &LibraryEntry::name);
    if (found == entries.end()) {
        Suggester suggester(topic);
        for (const LibraryEntry* entry : entries) suggester.consider(entry->name());
        fail(ErrorCode::ErrorInArgument, fmt::format("there is no help on {}; {}", yazoo::quoted(topic),
                                                     suggester.best() ? suggester.hint() : "help() lists the names"));
    }
    std::string text = fmt::format("{}\n", (*found)->usage);
    appendWrapped(text, (*found)->summary);
    writeOutput(call, text);
    return Value::ofVoid();
}

constexpr auto kHelpEntries = std::to_array<LibraryEntry>({
    {"help([name])", "Describes a name of the library or a built-in, or lists them all.", help, 0, 1},
});

}  // namespace

LibraryEntries helpEntries() { return kHelpEntries; }

}  // namespace menagerie::yazoo
