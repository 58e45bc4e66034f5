#include "yazoo/library/printing.hpp"

#include <algorithm>
#include <array>

#include "support/utf8.hpp"
#include "yazoo/builtins/builtins.hpp"
#include "yazoo/builtins/format.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/library/hash_map.hpp"
#include "yazoo/objects/walk.hpp"

namespace menagerie::yazoo {
namespace {

constexpr int kPrintedDigits = 6;

void appendAsPrinted(const LibraryCall& call, std::string& out, const Value& value) {
    Formatter{kPrintedDigits, kPrintedDigits, true, out, [&] { call.watch(out); }}.append(call.space, value);
}

/// Writes values with their braces. It keeps its own stack, so a list of any length can be shown.
class StructureWriter {
public:
    StructureWriter(const LibraryCall& call, std::string& out) : call_(call), out_(out) {}

    void append(const Value& value) {
        begin(value);
        while (!levels_.empty()) {
            call_.watch(out_);
            Level& level = levels_.back();
            if (level.rest.empty()) {
                out_ += " }";
                levels_.pop_back();
                continue;
            }
            out_ += level.written == 0 ? " " : (level.isMap && level.written % 2 == 1 ? ": " : ", ");
            ++level.written;
            const Span next = level.rest.back();
            level.rest.back() = {next.variable, next.offset + 1, next.count - 1};
            if (next.count == 1) level.rest.pop_back();
            begin(next.variable == nullptr ? Value::ofVoid() : Value::ofElement(next.variable, next.offset));
        }
    }

private:
    struct Level {
        Span composite;
        std::vector<Span> rest;  ///< Last first.
        bool isMap = false;
        std::uint64_t written = 0;
    };

    void begin(const Value& value) {
        if (value.form == Form::Void) {
            out_ += '*';
            return;
        }
        if (value.kind != Kind::Composite) return appendAsPrinted(call_, out_, value);
        // A walk that has entered a cycle comes to match the level half way up.
        if (!levels_.empty() && levels_[levels_.size() / 2].composite == value.span()) failSelfReference();
        std::optional<std::vector<Span>> pairs = keysAndValues(call_.library, value.span());
        const bool isMap = pairs.has_value();
        levels_.push_back({value.span(), isMap ? std::move(*pairs) : indexRuns(value.span()), isMap});
        std::ranges::reverse(levels_.back().rest);
        out_ += '{';
    }

    const LibraryCall& call_;
    std::string& out_;
    std::vector<Level> levels_;
};

Value printLine(LibraryCall& call) {
    builtins::print(call);
    writeOutput(call, "\n");
    return Value::ofVoid();
}

Value printError(LibraryCall& call) {
    std::string line;
    for (const Value& value : call.arguments) appendAsPrinted(call, line, value);
    call.environment.host.trace(line);
    return Value::ofVoid();
}

Value printStructure(LibraryCall& call) {
    std::string line;
    for (const Value& value : call.arguments) {
        if (&value != call.arguments.data()) line += ", ";
        StructureWriter(call, line).append(value);
    }
    writeOutput(call, line += '\n');
    return Value::ofVoid();
}

/// The indices of a composite, or else the value alone.
std::vector<Value> partsOf(const LibraryCall& call, const Value& value) {
    if (value.kind != Kind::Composite) return {value};
    std::vector<Value> parts;
    gatherIndices(call.space, value, parts);
    return parts;
}

Value printRows(LibraryCall& call) {
    std::string cells;  // One after another.
    std::vector<std::vector<std::size_t>> rows;
    std::vector<std::size_t> widths;
    for (const Value& row : partsOf(call, call.arguments[0])) {
        std::vector<std::size_t>& sizes = rows.emplace_back();
        for (const Value& cell : partsOf(call, row)) {
            const std::size_t start = cells.size();
            StructureWriter(call, cells).append(cell);
            call.watch(cells);
            if (widths.size() == sizes.size()) widths.push_back(0);
            widths[sizes.size()] = std::max(widths[sizes.size()], utf8::length(std::string_view(cells).substr(start)));
            sizes.push_back(cells.size() - start);
        }
    }
    std::string_view rest = cells;
    for (const std::vector<std::size_t>& sizes : rows) {
        std::string line;
        for (std::size_t column = 0; column < sizes.size(); ++column) {
            const std::string_view cell = rest.substr(0, sizes[column]);
            rest.remove_prefix(cell.size());
            line.append(widths[column] - utf8::length(cell) + (column == 0 ? 0 : 2), ' ').append(cell);
        }
        call.watch(line);
        writeOutput(call, line += '\n');
    }
    return Value::ofVoid();
}

constexpr auto kPrintingEntries = std::to_array<LibraryEntry>({
    {"printl(values...)", "Prints the values and a line break.", printLine, 0, LibraryEntry::kAny},
    {"print_error(values...)", "As printl, to standard error.", printError, 0, LibraryEntry::kAny},
    {"sprint(values...)", "Prints a line that shows the values' structure, as in { 1, { 2, * } }.", printStructure, 0,
     LibraryEntry::kAny},
    {"mprint(matrix)", "Prints one index a line, in aligned columns.", printRows, 1, 1},
});

}  // namespace

void appendAsString(const LibraryCall& call, std::string& out, const Value& value) {
    constexpr int kDoubleDigits = 15;
    Formatter{kDoubleDigits, kPrintedDigits, false, out, [&] { call.watch(out); }}.append(call.space, value);
    call.watch(out);
}

void writeOutput(const BuiltinCall& call, std::string_view text) {
    if (!call.environment.host.write(text)) fail(ErrorCode::IoError, "the output cannot be written");
}

LibraryEntries printingEntries() { return kPrintingEntries; }

}  // namespace menagerie::yazoo
