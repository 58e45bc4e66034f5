#include "evolve/examples/text_form.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "support/diagnostic.hpp"

namespace menagerie::evolve {
namespace {

using Pieces = std::vector<std::string_view>;

constexpr std::size_t kMostLabels = 256;
/// More words than this are no vocabulary, but a sign that the text was cut in the wrong places.
constexpr std::size_t kMostWords = 32;

bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }

/// The number that prints as exactly `piece`.
std::optional<std::int32_t> numberIn(std::string_view piece) {
    std::int32_t number = 0;
    std::from_chars(piece.data(), piece.data() + piece.size(), number);
    return number >= TextForm::kFirstNumber && std::to_string(number) == piece ? std::optional(number) : std::nullopt;
}

/// Runs of digits, and what lies between them.
Pieces cutAtNumbers(std::string_view text) {
    const auto isNumeric = [text](std::size_t at) {
        const bool isSign = text[at] == '-' && at + 1 < text.size() && isDigit(text[at + 1]);
        return isDigit(text[at]) || (isSign && (at == 0 || !isDigit(text[at - 1])));
    };
    Pieces pieces;
    for (std::size_t start = 0, end = 1; end <= text.size(); ++end) {
        if (end < text.size() && isNumeric(end) == isNumeric(start)) continue;
        pieces.push_back(text.substr(start, end - start));
        start = end;
    }
    return pieces;
}

Pieces cutAt(std::string_view text, std::string_view separator) {
    Pieces pieces;
    for (std::size_t start = 0; !text.empty() && start <= text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        pieces.push_back(text.substr(start, end - start));
        start = end + separator.size();
    }
    return pieces;
}

Pieces cutIntoBytes(std::string_view text) {
    Pieces pieces;
    for (std::size_t at = 0; at < text.size(); ++at) pieces.push_back(text.substr(at, 1));
    return pieces;
}

Pieces leaveWhole(std::string_view text) { return {text}; }

/// Nothing if that takes more than `mostWords`.
std::optional<EncodedText> encodeAs(TextForm form, const Pieces& texts, auto cut, std::size_t mostWords) {
    EncodedText encoded{std::move(form), {}};
    std::map<std::string_view, std::int32_t> codes;
    const auto codeOf = [&](std::string_view word) {
        const auto [entry, isNew] = codes.emplace(word, encoded.form.codeOfWord(codes.size()));
        if (isNew) encoded.form.words.emplace_back(word);
        return entry->second;
    };
    const bool isLabel = encoded.form.shape == TextForm::Shape::Label;
    if (isLabel) codeOf("");
    for (const std::string_view text : texts) {
        Items& items = encoded.cells.emplace_back();
        for (const std::string_view piece : cut(text)) {
            const std::optional<std::int32_t> number = isLabel ? std::nullopt : numberIn(piece);
            items.push_back(number ? *number : codeOf(piece));
            if (codes.size() > mostWords) return std::nullopt;
        }
    }
    return encoded;
}

/// Takes off the word that every text has before its first number, or after its last, and returns it.
std::string takeSharedWord(Pieces& texts, bool atStart) {
    std::optional<std::string_view> shared;
    for (const std::string_view text : texts) {
        const Pieces pieces = cutAtNumbers(text);
        if (pieces.size() < 2) return {};
        const std::string_view outer = atStart ? pieces.front() : pieces.back();
        if (numberIn(outer) || shared.value_or(outer) != outer) return {};
        shared = outer;
    }
    for (std::string_view& text : texts) text = text.substr(atStart ? shared->size() : 0, text.size() - shared->size());
    return std::string(*shared);
}

EncodedText encodeSequence(TextForm form, const Pieces& texts) {
    form.shape = TextForm::Shape::Sequence;
    for (const std::string_view separator : {"\n", ", ", ",", " "}) {
        if (std::ranges::none_of(texts, [&](auto text) { return text.find(separator) != std::string_view::npos; }))
            continue;
        TextForm separated = form;
        separated.separator = separator;
        const auto cut = [separator](std::string_view text) { return cutAt(text, separator); };
        if (auto encoded = encodeAs(std::move(separated), texts, cut, kMostWords)) return std::move(*encoded);
    }
    if (auto encoded = encodeAs(form, texts, cutAtNumbers, kMostWords)) return std::move(*encoded);
    return *encodeAs(form, texts, cutIntoBytes, SIZE_MAX);
}

}  // namespace

std::optional<std::string> TextForm::render(std::span<const std::int32_t> items) const {
    std::string text = prefix;
    for (const std::int32_t& item : items) {
        if (&item != items.data()) text += separator;
        if (shape != Shape::Label && item >= kFirstNumber) {
            text += std::to_string(item);
            continue;
        }
        const auto number = static_cast<std::size_t>(std::int64_t{item} - codeOfWord(0));
        if (number >= words.size()) return std::nullopt;
        text += words[number];
    }
    return text + suffix;
}

EncodedText encodeText(const Column& column, bool labelsOnly) {
    Pieces texts;
    for (const Value& cell : column.cells) texts.push_back(std::get<std::string>(cell));
    std::optional<EncodedText> labels = encodeAs({}, texts, leaveWhole, kMostLabels);
    if (labelsOnly && !labels) {
        throw Error(fmt::format("the output \"{}\" has over {} different texts, but only one output can be printed",
                                printable(column.name), kMostLabels));
    }
    if (labelsOnly) return std::move(*labels);

    TextForm form{.shape = TextForm::Shape::Single};
    form.prefix = takeSharedWord(texts, true);
    form.suffix = takeSharedWord(texts, false);
    // Words that seldom recur are not chosen from a list, but put together.
    constexpr std::size_t kCasesPerWord = 3;
    const std::size_t mostWords = std::clamp<std::size_t>(texts.size() / kCasesPerWord, 5, kMostLabels);
    std::optional<EncodedText> single = encodeAs(form, texts, leaveWhole, mostWords);
    const auto isNumber = [](std::string_view text) { return numberIn(text).has_value(); };
    const auto holdsNumbers = [](std::string_view text) {
        return std::ranges::count_if(cutAtNumbers(text), [](auto piece) { return numberIn(piece).has_value(); }) > 1;
    };
    if (single && labels && std::ranges::none_of(texts, isNumber)) return std::move(*labels);
    if (single && std::ranges::none_of(texts, holdsNumbers)) return std::move(*single);
    return encodeSequence(std::move(form), texts);
}

}  // namespace menagerie::evolve
