#include "table/records.hpp"

#include <algorithm>

#include "table/numbers.hpp"

namespace menagerie::table {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";

std::string_view withoutTrailingSpaces(std::string_view text) {
    for (;;) {
        if (text.ends_with(' ') || text.ends_with('\t')) {
            text.remove_suffix(1);
        } else if (text.ends_with(kNoBreakSpace)) {
            text.remove_suffix(kNoBreakSpace.size());
        } else {
            return text;
        }
    }
}

std::string_view withoutLeading(std::string_view text, std::string_view characters) {
    return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

}  // namespace

std::size_t Record::filled() const {
    return std::ranges::count_if(fields, [](const std::string& field) { return !field.empty(); });
}

bool RecordReader::next(Record& record) {
    for (bool followsBlank = false; !rest_.empty(); followsBlank = true) {
        record.fields.clear();
        record = {.fields = std::move(record.fields), .line = line_, .followsBlank = followsBlank};
        readLine(record);
        if (record.hasQuotes || record.filled() > 0) return true;
    }
    return false;
}

void RecordReader::readLine(Record& record) {
    skipSpaces();
    record.isComment = rest_.starts_with('#');
    // Programs for plotting want their header as a comment, as in "# x y".
    if (rest_.starts_with("# ") && separator_ == ' ') rest_ = withoutLeading(rest_, "# ");
    for (;;) {
        std::string& field = record.fields.emplace_back();
        const bool isQuoted = rest_.starts_with('"');
        if (isQuoted) readQuoted(record, field);
        const std::string_view bare = takeUnquoted();
        if (isQuoted ? !bare.empty() : bare.find('"') != std::string_view::npos) record.hasStrayQuote = true;
        field += bare;
        allowance_.spend(sizeof(std::string) * 3 / 2 + field.size());

        if (separator_ == ' ') skipSpaces();
        if (rest_.empty() || takeLineEnd()) return;
        if (separator_ != ' ') rest_.remove_prefix(1);
        skipSpaces();
    }
}

void RecordReader::readQuoted(Record& record, std::string& field) {
    record.hasQuotes = true;
    for (rest_.remove_prefix(1); !rest_.empty(); rest_.remove_prefix(1)) {
        if (rest_.starts_with('"')) {
            rest_.remove_prefix(1);
            if (!rest_.starts_with('"')) return;
        }
        if (rest_[0] == '\n' || (rest_[0] == '\r' && !rest_.starts_with("\r\n"))) ++line_;
        if (!endsLinesWithCrlf_ || !rest_.starts_with("\r\n")) field += rest_[0];
    }
    record.isUnclosed = true;
}

std::string_view RecordReader::takeUnquoted() {
    const auto endsField = [&](char character) {
        return character == separator_ || character == '\n' || character == '\r' ||
               (separator_ == ' ' && character == '\t');
    };
    const std::string_view field(rest_.begin(), std::ranges::find_if(rest_, endsField));
    rest_.remove_prefix(field.size());
    return withoutTrailingSpaces(field);
}

void RecordReader::skipSpaces() {
    for (;;) {
        rest_ = withoutLeading(rest_, separator_ == '\t' ? " " : " \t");
        if (!rest_.starts_with(kNoBreakSpace)) return;
        rest_.remove_prefix(kNoBreakSpace.size());
    }
}

bool RecordReader::takeLineEnd() {
    if (rest_[0] != '\n' && rest_[0] != '\r') return false;
    endsLinesWithCrlf_ = rest_.starts_with("\r\n");
    rest_.remove_prefix(endsLinesWithCrlf_ ? 2 : 1);
    ++line_;
    return true;
}

bool looksLikeFormula(std::string_view text) {
    text = withoutLeading(withoutLeading(text, "'"), " \n");
    return !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos;
}

bool isGuarded(std::string_view field) {
    if (!field.starts_with('\'')) return false;
    const std::string_view text = withoutLeading(field, "'");
    return looksLikeFormula(text) || isNumber(text) || isMissing(text);
}

}  // namespace menagerie::table
