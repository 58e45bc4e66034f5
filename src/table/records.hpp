#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>
#include "support/allowance.hpp"

/// The syntax of one row, which the reader and the writer share.
namespace menagerie::table {

/// The separators that `read` looks for, in order of preference. The space stands for any run of spaces and tabs.
inline constexpr std::string_view kSeparators = "\t;,| ";

struct Record {
    std::vector<std::string> fields;
    std::size_t line = 0;
    bool hasQuotes = false;
    bool hasStrayQuote = false;  ///< One that does not enclose a whole field.
    bool isUnclosed = false;     ///< A quote runs to the end of the text.
    bool isComment = false;      ///< It starts with '#', as a header or a row may too.
    bool followsBlank = false;

    [[nodiscard]] std::size_t filled() const;
};

/// Cuts text into records, and leaves out those that are blank. LF, CR and CRLF all end a line.
class RecordReader {
public:
    RecordReader(std::string_view text, char separator, Allowance& allowance)
        : rest_(text), separator_(separator), allowance_(allowance) {}

    /// Returns false at the end of the text.
    bool next(Record& record);

private:
    void readLine(Record& record);
    void readQuoted(Record& record, std::string& field);
    std::string_view takeUnquoted();
    void skipSpaces();
    bool takeLineEnd();

    std::string_view rest_;
    char separator_;
    Allowance& allowance_;
    std::size_t line_ = 1;
    /// A file whose line ends were converted has had the line breaks in its cells converted too.
    bool endsLinesWithCrlf_ = false;
};

/// Whether a spreadsheet could take the text for a formula, or would after the apostrophes at its start.
[[nodiscard]] bool looksLikeFormula(std::string_view text);
/// Whether the field is text behind an apostrophe that keeps it from being taken for a formula or a number.
[[nodiscard]] bool isGuarded(std::string_view field);

}  // namespace menagerie::table
