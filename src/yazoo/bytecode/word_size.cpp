#include "yazoo/bytecode/word_size.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "yazoo/bytecode/operators.hpp"

namespace menagerie::yazoo {
namespace {

class Rewriter {
public:
    Rewriter(std::string_view bytes, WordSize from, WordSize to) : bytes_(bytes), from_(from), to_(to) {}

    std::variant<std::string, WordOverflow> rewrite(const Node& script) {
        writeSentences(script);
        if (overflow_) return *overflow_;
        return std::move(out_);
    }

private:
    [[nodiscard]] std::size_t here() const { return out_.size() / bytesIn(to_); }

    /// Doubles and strings change their number of words, so every jump is aimed anew.
    void writeSentences(const Node& list) {
        const std::vector<Node>& sentences = list.operands;
        std::vector<std::size_t> starts;
        for (const Node& sentence : sentences) {
            starts.push_back(here());
            writeOperator(sentence);
        }
        starts.push_back(here());
        appendWord(out_, 0, to_);
        for (std::size_t index = 0; index < sentences.size(); ++index) {
            if (infoOf(sentences[index].opcode).fields[0] != Field::Offset) continue;
            const auto target = std::ranges::lower_bound(sentences, sentences[index].immediate, {}, &Node::word);
            aimJump(out_, starts[index], starts[target - sentences.begin()], to_);
        }
    }

    void writeOperator(const Node& node) {
        appendWord(out_, static_cast<Word>(node.opcode), to_);
        auto inner = node.operands.begin();
        for (const Field field : infoOf(node.opcode).fields) {
            switch (field) {
                case Field::None: break;
                case Field::Value:
                case Field::Condition: writeOperator(*inner++); break;
                case Field::Sentences: writeSentences(node); break;
                case Field::Double: appendWord(out_, node.immediate, WordSize::Wide); break;
                case Field::Text:
                    appendText(out_, bytes_.substr((node.word + std::size_t{2}) * bytesIn(from_), node.immediate), to_);
                    break;
                default: appendWord(out_, node.immediate, to_);
            }
            const bool fits = to_ == WordSize::Wide || field == Field::Double || std::in_range<int>(node.immediate);
            if (isFixed(field) && !fits && !overflow_) overflow_ = {node.word, node.immediate};
        }
    }

    std::string_view bytes_;
    WordSize from_;
    WordSize to_;
    std::string out_;
    std::optional<WordOverflow> overflow_;
};

}  // namespace

std::variant<std::string, WordOverflow> changeWordSize(const Node& script, std::string_view bytes, WordSize from,
                                                       WordSize to) {
    return Rewriter(bytes, from, to).rewrite(script);
}

}  // namespace menagerie::yazoo
