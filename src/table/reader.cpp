#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/encoding.hpp"
#include "support/utf8.hpp"
#include "table/layout.hpp"
#include "table/numbers.hpp"
#include "table/records.hpp"
#include "table/table.hpp"

namespace menagerie::table {
namespace {

std::size_t lineAt(std::string_view text, std::size_t offset) {
    return static_cast<std::size_t>(std::ranges::count(text.substr(0, offset), '\n')) + 1;
}

/// Read as Windows-1252, a damaged UTF-8 file would have all its accents garbled.
void requireOneEncoding(std::string_view bytes) {
    if (bytes.find('\0') != std::string_view::npos || utf8::isValid(bytes)) return;
    std::size_t wideCharacters = 0;
    std::size_t strays = 0;
    std::size_t firstStray = 0;
    for (std::size_t offset = 0; offset < bytes.size();) {
        const std::optional<utf8::Character> character = utf8::decode(bytes.substr(offset));
        if (!character && strays++ == 0) firstStray = offset;
        if (character && character->size > 1) ++wideCharacters;
        offset += character ? character->size : 1;
    }
    if (wideCharacters >= strays)
        throw Error{lineAt(bytes, firstStray), "the file is UTF-8, but has a byte here that is not"};
}

std::string textOf(std::string bytes) {
    if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw Error{0, "this is a spreadsheet's own format, or an archive; save it as CSV"};
    if (bytes.starts_with("\x1F\x8B")) throw Error{0, "the file is compressed; unpack it first"};
    requireOneEncoding(bytes);
    std::string text = decodeText(std::move(bytes));
    // Old programs end a file with Ctrl-Z, and some pad it with zeros.
    text.erase(text.find_last_not_of(std::string_view("\x1A\0", 2)) + 1);
    if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
        throw Error{lineAt(text, zero), "there is a zero byte, so this is not text"};
    }
    return text;
}

/// Takes a first line such as `sep=;` off `text`, but for its line end.
std::optional<char> takeSeparatorLine(std::string_view& text) {
    constexpr std::string_view kStart = "sep=";
    if (!text.starts_with(kStart) || text.find_first_of("\r\n") != kStart.size() + 1) return std::nullopt;
    const char separator = text[kStart.size()];
    text.remove_prefix(kStart.size() + 1);
    return separator;
}

void requireClosed(const Record& record) {
    if (record.isUnclosed) throw Error{record.line, "a quote is never closed"};
}

class TableBuilder {
public:
    TableBuilder(const Record& first, bool isHeader, char separator)
        : header_(isHeader ? first.fields : std::vector<std::string>{}) {
        table_.separator = separator;
        for (const std::string& field : first.fields) {
            table_.columns.push_back({isHeader ? field.substr(isGuarded(field) ? 1 : 0) : "", {}});
            if (!field.empty()) needed_ = table_.columns.size();
        }
    }

    void add(Record& record) {
        std::vector<std::string>& fields = record.fields;
        const std::size_t width = table_.columns.size();
        const bool isRow = fields.size() == width && (width == 1 || record.filled() > 1) && table_.separator != ' ';
        if (record.isComment && !isRow) return;
        requireClosed(record);
        // Files that were joined repeat their header.
        if (width > 1 && !record.hasQuotes && fields == header_) return;
        while (fields.size() > width && fields.back().empty()) fields.pop_back();
        if (fields.size() < needed_ || fields.size() > width) {
            throw Error{record.line,
                        fmt::format("the row has {} field{}, but the {} has {}", fields.size(),
                                    fields.size() == 1 ? "" : "s", header_.empty() ? "first" : "header", needed_)};
        }
        fields.resize(width);
        for (std::size_t index = 0; index < width; ++index) {
            Column& column = table_.columns[index];
            if (isGuarded(fields[index])) {
                fields[index].erase(0, 1);
                column.isMarkedText = true;
            }
            column.cells.push_back(std::move(fields[index]));
        }
        table_.lines.push_back(record.line);
        mayEndInTotal_ = !record.hasQuotes && isTotalLabel(table_.columns[0].cells.back());
    }

    Table finish(const ReadOptions& options, Allowance& allowance) && {
        std::erase_if(table_.columns, [](const Column& column) {
            return column.name.empty() && std::ranges::all_of(column.cells, &std::string::empty);
        });
        std::string signs;
        for (std::size_t number = 1; Column & column : table_.columns) {
            allowance.spend(column.cells.size());
            if (column.name.empty()) column.name = fmt::format("column{}", number);
            ++number;
            const std::optional<char> sign = evidentDecimalSign(column);
            if (sign && signs.find(*sign) == std::string::npos && holdsNumbers(column)) signs += *sign;
        }
        table_.decimalSignWasGiven = options.decimalSign.has_value();
        table_.decimalSign = options.decimalSign || signs.size() != 1 ? options.decimalSign : signs[0];
        if (mayEndInTotal_ && std::ranges::any_of(table_.columns, [&](const Column& one) { return endsInSum(one); })) {
            for (Column& column : table_.columns) column.cells.pop_back();
            table_.lines.pop_back();
        }
        return std::move(table_);
    }

private:
    [[nodiscard]] bool endsInSum(const Column& column) const {
        constexpr double kRounding = 1e-9;
        const std::size_t rows = column.cells.size();
        if (rows < 3 || !std::ranges::all_of(column.cells, isNumber)) return false;
        const NumberReader reader(table_, column);
        double sum = 0;
        for (std::size_t row = 0; row + 1 < rows; ++row) sum += reader.real(row);
        return sum != 0 && std::abs(reader.real(rows - 1) - sum) <= kRounding * std::abs(sum);
    }

    Table table_;
    std::vector<std::string> header_;
    bool mayEndInTotal_ = false;
    std::size_t needed_ = 0;  ///< The fields up to the last that has a name.
};

}  // namespace

Table read(std::string bytes, const ReadOptions& options) {
    const std::string decoded = textOf(std::move(bytes));
    Allowance allowance = options.allowance;
    allowance.spend(decoded.size());
    std::string_view text = decoded;
    const std::optional<char> stated = takeSeparatorLine(text);
    const Layout layout = findLayout(text, options.separator ? options.separator : stated, allowance);

    RecordReader reader(text, layout.separator, allowance);
    Record record;
    for (std::size_t skipped = 0; skipped <= layout.titles; ++skipped) {
        if (!reader.next(record)) throw Error{0, "the file is empty"};
    }
    requireClosed(record);
    const auto isData = [](const std::string& field) { return field.empty() || field == "nan" || isNumber(field); };
    const bool isHeader = options.hasHeader.value_or(!std::ranges::all_of(record.fields, isData));

    const std::size_t width = record.fields.size();
    allowance.spend(width * 4 * sizeof(Column));
    TableBuilder builder(record, isHeader, layout.separator);
    if (!isHeader) builder.add(record);
    while (reader.next(record)) {
        // A short row is filled up.
        allowance.spend((width - std::min(width, record.fields.size())) * 2 * sizeof(std::string) + sizeof record.line);
        builder.add(record);
    }
    return std::move(builder).finish(options, allowance);
}

}  // namespace menagerie::table
