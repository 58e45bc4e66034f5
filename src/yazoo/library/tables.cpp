#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "support/files.hpp"
#include "table/numbers.hpp"
#include "table/table.hpp"
#include "yazoo/interp/lists.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/objects/columns.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/objects/walk.hpp"
#include "yazoo/objects/working_memory.hpp"
#include "yazoo/syntax/lexer.hpp"

namespace menagerie::yazoo {
namespace {

/// A script's list that stands for a column: the indices of `list`, or the member `field` of each.
struct NamedList {
    std::string name;
    Span list;
    std::uint32_t field = kNoMember;

    /// The elements, if they are one run of numbers or strings.
    [[nodiscard]] std::optional<Span> run() const {
        const std::uint32_t position = arrayMember(*list.variable);
        Span span = position == kNoMember ? Span{} : memberBelow(list, position);
        if (field != kNoMember) span = span.variable->slots[field].indices() == 1 ? memberBelow(span, field) : Span{};
        return span.variable != nullptr && isScalar(span.variable->kind) ? std::optional(span) : std::nullopt;
    }
};

[[noreturn]] void failOnList(const NamedList& list, std::string_view need) {
    fail(ErrorCode::TypeMismatch, fmt::format("the column {} needs {}", yazoo::quoted(list.name), need));
}

/// The members of a composite of lists, or of the elements of an array.
std::vector<NamedList> membersAsLists(const LibraryCall& call, const Span& whole) {
    const std::uint32_t rows = arrayMember(*whole.variable);
    const Span owner = rows == kNoMember ? whole : memberBelow(whole, rows);
    std::vector<NamedList> lists;
    for (std::uint32_t position = 0;
         owner.variable != nullptr && owner.variable->kind == Kind::Composite && position < owner.variable->shape->size;
         ++position) {
        const Member& member = owner.variable->shape->member(position);
        const Span below = member.isVisible() ? memberBelow(owner, position) : Span{};
        NamedList list{std::string(call.library.nameOf(member.id)), rows == kNoMember ? below : whole,
                       rows == kNoMember ? kNoMember : position};
        if (list.name.empty() || below.variable == nullptr) continue;
        const bool isComposite = below.variable->kind == Kind::Composite;
        const std::vector<Code*>* const codes = isComposite ? &below.variable->type()->codes : nullptr;
        if (isComposite && !codes->empty() && bracesOf(codes->back()).blockCount() > 1) continue;  // A method.
        if (rows == kNoMember && (!isComposite || below.count != 1)) failOnList(list, "an array");
        lists.push_back(std::move(list));
    }
    if (lists.empty()) {
        fail(ErrorCode::ErrorInArgument, fmt::format("argument 2 {} has no members to name the columns", subject(1)));
    }
    return lists;
}

std::vector<NamedList> listsIn(const LibraryCall& call) {
    if (call.size() == 2) return membersAsLists(call, call.composite(1));
    if (call.size() % 2 == 0) fail(ErrorCode::WrongNumberOfArguments, "each column needs a name and an array");
    std::vector<NamedList> lists;
    for (std::size_t index = 1; index < call.size(); index += 2)
        lists.push_back({std::string(call.string(index)), call.composite(index + 1)});
    return lists;
}

std::optional<char> signOption(const Options& options, std::string_view name, std::string_view allowed) {
    const std::string sign = options.text(name);
    if (sign.empty()) return std::nullopt;
    if (sign.size() > 1 || allowed.find(sign[0]) == std::string_view::npos)
        fail(ErrorCode::ErrorInArgument, fmt::format("the {} must be one of {}", name, yazoo::quoted(allowed)));
    return sign[0];
}

std::optional<char> separatorOption(const Options& options) { return signOption(options, "separator", ",;|\t "); }

[[noreturn]] void failInTable(std::string_view file, const table::Error& error) {
    fail(ErrorCode::ErrorInArgument,
         fmt::format("{}{}: {}", yazoo::quoted(file), error.line == 0 ? "" : fmt::format(", line {}", error.line),
                     error.message));
}

// Reading

/// A header as a script can write it after a dot.
std::string asName(std::string_view header) {
    std::string name;
    bool hasGap = false;
    for (const char character : header) {
        const auto byte = static_cast<unsigned char>(character);
        const bool isPart = byte >= 0x80 || byte == '_' || (byte >= '0' && byte <= '9') ||
                            ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
        if (isPart) name.append(hasGap && !name.empty() ? "_" : "") += character;
        hasGap = !isPart;
    }
    if (name.empty() || (name[0] >= '0' && name[0] <= '9')) name.insert(0, "_");
    return syntax::Lexer(name).next().symbol == syntax::Symbol::Name ? name : name + '_';
}

std::string looseName(std::string_view header) {
    std::string name = asName(header);
    std::erase(name, '_');
    for (char& letter : name) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    return name;
}

const table::Column& columnNamed(const table::Table& table, const std::string& name) {
    using Spelling = std::string (*)(std::string_view);
    const Spelling exact = [](std::string_view header) { return std::string(header); };
    for (const Spelling spell : {exact, &asName, &looseName}) {
        const auto matches = [&](const table::Column& column) { return spell(column.name) == spell(name); };
        const std::ptrdiff_t count = std::ranges::count_if(table.columns, matches);
        if (count > 1) throw table::Error{0, fmt::format("{} columns are called {}", count, yazoo::quoted(name))};
        if (count == 1) return *std::ranges::find_if(table.columns, matches);
    }
    std::string names;
    for (const table::Column& column : table.columns) names.append(names.empty() ? "" : ", ").append(column.name);
    throw table::Error{
        0, fmt::format("there is no column {} in the header {}", yazoo::quoted(name), yazoo::quoted(names))};
}

std::optional<Number> exactInteger(const std::optional<std::string>& plain) {
    if (!plain) return std::nullopt;
    const bool isNegative = plain->starts_with('-');
    const char* const end = plain->data() + plain->size();
    std::uint64_t magnitude = 0;
    const auto [stop, error] = std::from_chars(plain->data() + (isNegative ? 1 : 0), end, magnitude);
    if (error != std::errc{} || stop != end) return std::nullopt;
    return Number::ofInteger(isNegative ? -WideInteger{magnitude} : WideInteger{magnitude});
}

/// Numbers are doubles, unless that would change an integer such as an ID.
Kind naturalKind(const table::Table& table, const table::Column& column) {
    constexpr std::size_t kExactDigits = 15;
    if (!table::holdsNumbers(column)) return Kind::String;
    const table::NumberReader reader(table, column);
    for (std::size_t row = 0; row < column.cells.size(); ++row) {
        const auto integer = column.cells[row].size() > kExactDigits ? exactInteger(reader.plain(row)) : std::nullopt;
        if (integer && static_cast<WideInteger>(integer->toReal()) != integer->integer)
            return integer->isSlong() ? Kind::Slong : Kind::Ulong;
    }
    return Kind::Double;
}

Variable* convertColumn(ObjectSpace& space, const table::Table& table, const table::Column& column, Kind kind) {
    if (kind == Kind::String)
        return makeStringArray(space, std::vector<std::string_view>(column.cells.begin(), column.cells.end()));
    Variable* const array = makeArray(space, kind, column.cells.size());
    const table::NumberReader reader(table, column);
    for (std::size_t row = 0; row < column.cells.size(); ++row) {
        space.checkStop();
        std::optional<Number> number = isInteger(kind) ? exactInteger(reader.plain(row)) : std::nullopt;
        if (!number) number = Number::ofReal(reader.real(row));
        const bool losesFraction = isInteger(kind) && number->real != std::trunc(number->real);
        if (losesFraction || !storeNumber(kind, array->slots[0].target->element(row), *number))
            reader.refuse(row, fmt::format("does not fit {}", describe(kind)));
    }
    return array;
}

Value makeColumns(const LibraryCall& call, const table::Table& table) {
    Variable* const whole = makeBlank(call.space);
    for (const table::Column& column : table.columns) {
        std::string name = asName(column.name);
        for (int number = 2; whole->shape->find(call.library.intern(name)) != kNoMember; ++number)
            name = fmt::format("{}_{}", asName(column.name), number);
        addNamed(call.library, *whole, name, convertColumn(call.space, table, column, naturalKind(table, column)));
    }
    return Value::ofElement(whole);
}

/// A fault in the file leaves every list as it was.
void fillColumns(const LibraryCall& call, const table::Table& table) {
    const std::vector<NamedList> lists = listsIn(call);
    std::vector<const Variable*> converted;
    for (const NamedList& list : lists) {
        const std::optional<Span> run = list.run();
        if (!run) failOnList(list, "an array of numbers or strings, such as x[*] :: double");
        converted.push_back(
            convertColumn(call.space, table, columnNamed(table, list.name), run->variable->kind)->slots[0].target);
    }
    for (const NamedList& list : lists)
        resizeMember(call.space, list.list, arrayMember(*list.list.variable), table.lines.size());
    for (std::size_t index = 0; index < lists.size(); ++index) {
        const std::optional<Span> run = lists[index].run();
        if (!run || run->count != converted[index]->count) failOnList(lists[index], "an array of its own");
        std::memcpy(run->variable->element(run->offset), converted[index]->data,
                    run->count * run->variable->elementBytes());
    }
}

Value readTable(LibraryCall& call) {
    constexpr std::int64_t kUnset = -1;
    const Options options = call.options({{"separator", Value::ofText(nullptr)},
                                          {"decimal", Value::ofText(nullptr)},
                                          {"header", Value::ofInteger(kUnset)}});
    table::ReadOptions how{separatorOption(options), signOption(options, "decimal", ".,"), std::nullopt,
                           allowanceOf(call.space)};
    if (options.number("header") != kUnset) how.hasHeader = options.flag("header");
    const std::string file = call.fileName(0, "read");
    FileContents contents = readFile(file, std::min(kLargestFile, call.space.heap.limit()));
    if (const auto* problem = std::get_if<std::error_code>(&contents)) failOnPath("read", file, problem->message());
    try {
        const table::Table table = table::read(std::get<std::string>(std::move(contents)), how);
        if (call.size() == 1) return makeColumns(call, table);
        fillColumns(call, table);
        return Value::ofVoid();
    } catch (const table::Error& error) {
        failInTable(file, error);
    }
}

// Writing

/// Numbers get the fewest digits that give them back exactly.
std::string cellText(const Value& value) {
    if (value.kind == Kind::String) return std::string(viewOf(value.read<Text*>()));
    const Number number = loadNumber(value.kind, value.address);
    if (std::isnan(number.real)) return "nan";
    if (value.kind == Kind::Single) return fmt::format("{}", value.read<float>());
    return number.isInteger ? fmt::format("{}", number.integer) : fmt::format("{}", number.real);
}

table::Column columnOf(const LibraryCall& call, const NamedList& list, Allowance& allowance) {
    if (list.field != kNoMember && !list.run()) failOnList(list, "one number or string in each element");
    const Span source = list.field == kNoMember ? list.list : Span{call.space.wrap(*list.run(), true)};
    const std::uint64_t rows = topOf(*source.variable);
    allowance.spend(rows * sizeof(std::string));
    Allowance(allowance).spend(rows * sizeof(Value));
    std::vector<Value> values;
    gatherIndices(call.space, Value::ofSpan(source), values);
    table::Column column{list.name, {}};
    column.cells.reserve(values.size());
    for (const Value& value : values) {
        if (!isScalar(value.kind)) failOnList(list, "numbers or strings");
        column.isMarkedText = column.isMarkedText || value.kind == Kind::String;
        // Once here, and twice in the growing file.
        allowance.spend(3 * (column.cells.emplace_back(cellText(value)).size() + 1));
    }
    return column;
}

Value writeTable(LibraryCall& call) {
    const std::optional<char> separator = separatorOption(call.options({{"separator", Value::ofText(nullptr)}}));
    const std::string file = call.fileName(0, "write");
    std::vector<table::Column> columns;
    Allowance allowance = allowanceOf(call.space);
    for (const NamedList& list : listsIn(call)) {
        const table::Column& column = columns.emplace_back(columnOf(call, list, allowance));
        if (column.cells.size() == columns[0].cells.size()) continue;
        fail(ErrorCode::MismatchedIndices,
             fmt::format("the column {} has {} rows, but {} has {}", yazoo::quoted(column.name), column.cells.size(),
                         yazoo::quoted(columns[0].name), columns[0].cells.size()));
    }
    try {
        const std::string bytes =
            table::write(columns, separator.value_or(table::separatorFor(file)), [&] { call.space.checkStop(); });
        if (const std::error_code problem = writeFile(file, bytes)) failOnPath("write", file, problem.message());
    } catch (const table::Error& error) {
        failInTable(file, error);
    }
    return Value::ofVoid();
}

constexpr auto kTableEntries = std::to_array<LibraryEntry>({
    defining(
        LibraryEntry::Defines::Members,
        {"read_table(file [, table | name, array...]; separator, decimal, header)",
         "Reads a CSV, TSV or space-separated file. t :=@ read_table(file) gives an array for each column, as t.name; "
         "or it fills the members of your table, or the named arrays.",
         readTable, 1, LibraryEntry::kAny}),
    {"write_table(file, table | name, array...; separator)",
     "Writes the members of a table, or the named arrays, as columns: CSV, or TSV for .tsv and spaces for .txt.",
     writeTable, 2, LibraryEntry::kAny},
});

}  // namespace

LibraryEntries tableEntries() { return kTableEntries; }

}  // namespace menagerie::yazoo
