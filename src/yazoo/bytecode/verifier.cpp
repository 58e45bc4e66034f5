#include "yazoo/bytecode/verifier.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "support/thread_stack.hpp"
#include "yazoo/bytecode/error_code.hpp"
#include "yazoo/bytecode/operators.hpp"

namespace menagerie::yazoo {
namespace {

constexpr Word kFlagCombinations = 2 * kProxy;
/// Its node, and its share of the register form.
constexpr std::size_t kBytesPerOperator = 192;

/// Kept out of line, so that the recursive functions have small frames.
template <typename... Values>
[[noreturn, gnu::noinline]] void fail(ErrorCode code, std::size_t word, fmt::format_string<Values&...> detail,
                                      Values... values) {
    throw VerifyError{static_cast<int>(code), word, fmt::format(detail, values...)};
}

const char* describe(Category result) {
    return result == Category::Value ? "a value" : result == Category::Condition ? "a condition" : "a command";
}

class Decoder {
public:
    Decoder(std::string_view bytes, WordSize size, Allowance allowance)
        : bytes_(bytes), size_(size), count_(bytes.size() / bytesIn(size)), allowance_(std::move(allowance)) {}

    Node readScript() {
        if (count_ >= UINT32_MAX) fail(ErrorCode::OutOfMemory, 0, "the script has too many words");
        Node script;
        script.opcode = Opcode::Braces;
        readSentences(script, 0);
        finish(script);
        allowance_.spend(2 * bytes_.size());
        return script;
    }

private:
    /// Takes the words that hold `byteCount` bytes.
    std::string_view take(std::size_t byteCount) {
        const std::size_t words = wordsFor(byteCount, size_);
        if (words > count_ - position_) fail(ErrorCode::CodeOverflow, count_, "the script ends before its final 0");
        return bytes_.substr(std::exchange(position_, position_ + words) * bytesIn(size_));
    }

    void finish(Node& node) const {
        node.end = position_;
        for (const Node& operand : node.operands)
            node.levels = std::max<std::uint16_t>(node.levels, operand.levels + 1);
    }

    Word takeWord() { return readWord(take(bytesIn(size_)), size_); }

    Word takeIndex(Word count, ErrorCode code, const char* what) {
        const Word index = takeWord();
        if (index < 0 || index >= count) fail(code, position_ - 1, "{} {} is not in 0 to {}", what, index, count - 1);
        return index;
    }

    void readSentences(Node& list, std::size_t depth) {
        while (const Word first = takeWord()) {
            Node& sentence = list.operands.emplace_back();
            if (readOperator(sentence, first, depth + 1) == Category::Condition) {
                fail(ErrorCode::IllegalCommand, sentence.word, "a condition cannot be a sentence");
            }
        }
        for (const Node& sentence : list.operands) {
            if (infoOf(sentence.opcode).fields[0] != Field::Offset) continue;
            const auto startOf = [](const Node& node) -> Word { return node.word; };
            const bool landsOnEnd = sentence.immediate == position_ - 1;
            if (landsOnEnd || std::ranges::binary_search(list.operands, sentence.immediate, {}, startOf)) continue;
            fail(ErrorCode::JumpToMiddleOfSentence, sentence.word, "no sentence of this list starts where it lands");
        }
    }

    /// Reads the rest of the operator whose `first` word has just been taken.
    Category readOperator(Node& node, Word first, std::size_t depth) {
        node.word = position_ - 1;
        const OperatorInfo* info = findOperator(first);
        if (!info) fail(ErrorCode::IllegalCommand, node.word, "{} is not an operator", first);
        if (depth > kMaxNesting) {
            fail(ErrorCode::RecursionDepthTooHigh, node.word, "operators are nested more than {} deep", kMaxNesting);
        }
        if (!room_.holds(depth)) {
            fail(ErrorCode::RecursionDepthTooHigh, node.word, "operators are nested too deeply for the thread's stack");
        }
        allowance_.spend(kBytesPerOperator);
        node.opcode = info->opcode;
        node.operands.reserve(
            std::ranges::count_if(info->fields, [](Field field) { return field != Field::None && !isFixed(field); }));
        for (const Field field : info->fields) {
            if (isFixed(field)) node.immediate = readFixed(field);
            if (field == Field::Value) readOperand(node, Category::Value, depth);
            if (field == Field::Condition) readOperand(node, Category::Condition, depth);
            if (field == Field::Sentences) readSentences(node, depth);
        }
        finish(node);
        return info->result;
    }

    void readOperand(Node& parent, Category wanted, std::size_t depth) {
        const Word first = takeWord();
        if (const OperatorInfo* info = findOperator(first); info && info->result != wanted) {
            fail(ErrorCode::IllegalCommand, position_ - 1, "operator {} is {}, where {} is needed", first,
                 describe(info->result), describe(wanted));
        }
        readOperator(parent.operands.emplace_back(), first, depth + 1);
    }

    Word readFixed(Field field) {
        switch (field) {
            case Field::Flags: return takeIndex(kFlagCombinations, ErrorCode::IllegalCommand, "the flag word");
            case Field::RegisterId: return takeIndex(kRegisterCount, ErrorCode::NonexistentRegister, "register");
            case Field::BuiltinId: return takeIndex(kBuiltinCount, ErrorCode::NonexistentYazooFunction, "built-in");
            case Field::Double: return readWord(take(sizeof(double)));
            case Field::Offset: {
                const Word from = position_;
                return from + std::min<Word>(takeWord(), UINT32_MAX);
            }
            case Field::Text: {
                const Word length = takeWord();
                if (length < 0) fail(ErrorCode::IllegalCommand, position_ - 1, "a string's length is {}", length);
                take(length);
                return length;
            }
            default: return takeWord();
        }
    }

    std::string_view bytes_;
    WordSize size_;
    std::size_t count_;
    std::uint32_t position_ = 0;
    Allowance allowance_;
    NestingRoom room_;
};

}  // namespace

std::string_view VerifiedCode::bytes() const {
    return {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(Word)};
}

std::string_view VerifiedCode::text(const Node& constant) const {
    return bytes().substr((constant.word + std::size_t{2}) * sizeof(Word), constant.immediate);
}

std::variant<Node, VerifyError> decodeScript(std::string_view bytes, WordSize size, Allowance allowance) {
    try {
        return Decoder(bytes, size, std::move(allowance)).readScript();
    } catch (VerifyError& error) {
        return std::move(error);
    }
}

std::variant<VerifiedCode, VerifyError> verify(std::string_view bytes, Allowance allowance) {
    if (bytes.size() % sizeof(Word) != 0) {
        return VerifyError{static_cast<int>(ErrorCode::ErrorInArgument), bytes.size() / sizeof(Word),
                           fmt::format("{} bytes are not a whole number of words", bytes.size())};
    }
    auto script = decodeScript(bytes, WordSize::Wide, std::move(allowance));
    if (auto* error = std::get_if<VerifyError>(&script)) return std::move(*error);

    VerifiedCode code;
    code.script = std::get<Node>(std::move(script));
    code.words.resize(code.script.end);
    std::memcpy(code.words.data(), bytes.data(), code.bytes().size());
    code.hadTrailingWords = bytes.size() > code.bytes().size();
    return code;
}

}  // namespace menagerie::yazoo
