#include <algorithm>
#include <cctype>

#include "support/utf8.hpp"
#include "table/numbers.hpp"
#include "table/records.hpp"
#include "table/table.hpp"

namespace menagerie::table {
namespace {

/// With `couldBeNumber`, the cell is also kept from being read as one.
void appendText(std::string& out, std::string_view text, bool couldBeNumber, bool mustQuote, std::size_t line) {
    // One such cell would have the whole file read in another encoding.
    if (!utf8::isValid(text) || text.find('\0') != std::string_view::npos)
        throw Error{line, "a string holds bytes that are not text"};
    const bool guards =
        looksLikeFormula(text) || isGuarded(text) || (couldBeNumber && (isNumber(text) || isMissing(text)));
    const auto isUnusual = [](unsigned char edge) { return edge <= ' ' || edge == '#' || edge >= 0x80; };
    const auto isControl = [](unsigned char byte) { return byte < ' '; };
    const bool quotes = mustQuote || text.empty() || text.find_first_of(";,|\"") != std::string_view::npos ||
                        std::ranges::any_of(text, isControl) || isUnusual(text.front()) || isUnusual(text.back()) ||
                        text.starts_with("sep=") || isTotalLabel(text);
    if (quotes) out += '"';
    if (guards) out += '\'';
    for (const char character : text) out.append(character == '"' ? 2 : 1, character);
    if (quotes) out += '"';
}

}  // namespace

std::string write(const std::vector<Column>& columns, char separator, const Poll& poll) {
    const auto needsQuotes = [&](std::string_view text) {
        return text.find(separator) != std::string_view::npos ||
               (columns.size() == 1 && text.find(' ') != std::string_view::npos);
    };
    std::string out;
    std::vector<bool> couldBeNumbers;
    for (const Column& column : columns) {
        if (!couldBeNumbers.empty()) out += separator;
        appendText(out, column.name, true, needsQuotes(column.name), 1);
        couldBeNumbers.push_back(column.isMarkedText && holdsNumbers({"", column.cells}));
    }
    out += '\n';
    for (std::size_t row = 0; !columns.empty() && row < columns[0].cells.size(); ++row) {
        poll();
        for (std::size_t index = 0; index < columns.size(); ++index) {
            const std::string& cell = columns[index].cells[row];
            if (index > 0) out += separator;
            if (columns[index].isMarkedText) {
                appendText(out, cell, couldBeNumbers[index], needsQuotes(cell) || cell == columns[index].name, row + 2);
            } else {
                out += cell;
            }
        }
        out += '\n';
    }
    return out;
}

char separatorFor(std::string_view fileName) {
    std::string ending(fileName.substr(std::min(fileName.rfind('.'), fileName.size())));
    for (char& letter : ending) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if (ending == ".tsv" || ending == ".tab") return '\t';
    return ending == ".txt" || ending == ".dat" ? ' ' : ',';
}

}  // namespace menagerie::table
