#include <algorithm>
#include <vector>

#include "bridge/bridge.hpp"
#include "common/pieces.hpp"
#include "common/programs.hpp"
#include "yazoo/bytecode/operators.hpp"
#include "yazoo/bytecode/verifier.hpp"
#include "yazoo/library/entry.hpp"
#include "yazoo/toolchain/toolchain.hpp"

// Changed bytes seldom pass the verifier, so this mutates the tree of operators and writes it out again.

namespace menagerie::fuzz {
namespace {

using namespace yazoo;

struct Operator {
    const OperatorInfo* info = &infoOf(Opcode::Braces);
    Word immediate = 0;  ///< For a jump, the number of the sentence that it lands on.
    std::string text{};
    std::vector<Operator> operands{};

    [[nodiscard]] bool has(Field field) const { return std::ranges::count(info->fields, field) > 0; }
};

Operator treeOf(const Node& node, const VerifiedCode& code) {
    Operator tree{&infoOf(node.opcode), node.immediate};
    if (tree.has(Field::Text)) tree.text = code.text(node);
    for (const Node& operand : node.operands) {
        Operator& made = tree.operands.emplace_back(treeOf(operand, code));
        if (!made.has(Field::Offset)) continue;
        made.immediate = std::ranges::count_if(node.operands, [&](auto& one) { return one.word < operand.immediate; });
    }
    return tree;
}

void appendOperator(std::string& bytes, const Operator& tree);

void appendSentences(std::string& bytes, const std::vector<Operator>& sentences) {
    std::vector<std::size_t> starts{wordsFor(bytes.size())};
    for (const Operator& sentence : sentences) {
        appendOperator(bytes, sentence);
        starts.push_back(wordsFor(bytes.size()));
    }
    for (std::size_t index = 0; index < sentences.size(); ++index) {
        const auto landing = static_cast<std::size_t>(sentences[index].immediate);
        if (sentences[index].has(Field::Offset)) aimJump(bytes, starts[index], starts[landing % starts.size()]);
    }
    appendWord(bytes, 0);
}

void appendOperator(std::string& bytes, const Operator& tree) {
    appendWord(bytes, static_cast<Word>(tree.info->opcode));
    auto operand = tree.operands.begin();
    for (const Field field : tree.info->fields) {
        if (field == Field::Value || field == Field::Condition) appendOperator(bytes, *operand++);
        if (field == Field::Sentences) appendSentences(bytes, tree.operands);
        if (field == Field::Text) appendText(bytes, tree.text);
        if (field != Field::Text && isFixed(field)) appendWord(bytes, tree.immediate);
    }
}

/// A file as a tree. One that does not verify is an empty script.
class Script {
public:
    Script(std::string_view file, Random& random) : random_(random) {
        const auto verified = verify(file);
        if (const auto* code = std::get_if<VerifiedCode>(&verified)) {
            root_ = treeOf(code->script, *code);
            trailer_ = file.substr(code->bytes().size());
        }
        list(root_);
    }

    [[nodiscard]] std::string file() const {
        std::string bytes;
        appendSentences(bytes, root_.operands);
        return bytes + trailer_;
    }

    /// Makes one change, with material from `donor`. Only `file` may be called afterwards.
    void change(Script& donor) {
        Operator& chosen = *all_[below(all_.size(), random_)];
        const bool isList = chosen.has(Field::Sentences);
        if (isList && (&chosen == &root_ || below(4, random_) > 0)) return changeSentences(chosen.operands, donor);
        switch (below(4, random_)) {
            case 0: return changeImmediate(chosen);
            case 1: return changeSentences(root_.operands, donor);
            case 2: chosen = donor.copyOfSome(chosen.info->result); break;
            default: chosen = donor.newOperator(chosen.info->result);
        }
    }

private:
    void list(Operator& tree) {
        all_.push_back(&tree);
        for (Operator& operand : tree.operands) list(operand);
    }

    void changeSentences(std::vector<Operator>& sentences, Script& donor) {
        const auto place = sentences.begin() + below(sentences.size() + 1, random_);
        const Category category = below(3, random_) == 0 ? Category::Command : Category::Value;
        if (place != sentences.end() && below(3, random_) == 0) {
            sentences.erase(place);
        } else {
            sentences.insert(place, below(2, random_) == 0 ? donor.copyOfSome(category) : donor.newOperator(category));
        }
    }

    void changeImmediate(Operator& tree) {
        const auto upTo = [&](std::size_t count) { return static_cast<Word>(below(count, random_)); };
        if (tree.has(Field::Text)) {
            tree.text = mutateBytes(tree.text, tree.text.size() + sizeof(Word));
        } else if (tree.has(Field::Flags)) {
            tree.immediate ^= Word{1} << upTo(std::bit_width(unsigned{kProxy}));
        } else if (tree.has(Field::RegisterId) || tree.has(Field::BuiltinId)) {
            tree.immediate = upTo(tree.has(Field::RegisterId) ? kRegisterCount : kBuiltinCount);
        } else if (tree.has(Field::Double)) {
            tree.immediate = std::bit_cast<Word>(static_cast<double>(awkwardInteger(random_)) / 2);
        } else {
            tree.immediate = awkwardInteger(random_);
        }
    }

    Operator copyOfSome(Category category) {
        const std::size_t first = below(all_.size(), random_);
        for (std::size_t offset = 0; offset < all_.size(); ++offset) {
            const Operator* const tree = all_[(first + offset) % all_.size()];
            if (tree != &root_ && tree->info->result == category) return *tree;
        }
        return newOperator(category, 1);
    }

    /// Its operands are copies, if the script has any. `depth` keeps the making of others from going on for ever.
    Operator newOperator(Category category, int depth = 0) {
        if (depth > 0 && category == Category::Value) return {&infoOf(Opcode::SearchMember), 1};
        Operator made{nullptr};
        while (made.info == nullptr || made.info->result != category || (depth > 0 && made.has(Field::Condition))) {
            made.info =
                findOperator(static_cast<Word>(below(static_cast<std::size_t>(Opcode::CodeMarker) + 1, random_)));
        }
        changeImmediate(made);
        for (const Field field : made.info->fields) {
            if (field == Field::Value) made.operands.push_back(copyOfSome(Category::Value));
            if (field == Field::Condition) made.operands.push_back(copyOfSome(Category::Condition));
        }
        return made;
    }

    Random& random_;
    Operator root_;
    std::string trailer_;
    std::vector<Operator*> all_;
};

}  // namespace

void test(std::string_view input) {
    const auto toolchain = makeToolchain(bridge::libraryEntries());
    const ProgramFile file = programFile(ProgramForm::Bytecode, input);
    if (!exercise(*toolchain, file)) return;
    Transcript host;
    const auto narrow = toolchain->compile(file, {.wordSize = bytesIn(WordSize::Narrow)}, host);
    if (narrow && !toolchain->check(programFile(ProgramForm::Bytecode, *narrow), host)) {
        found("narrow bytecode is refused: " + host.text);
    }
}

std::string mutate(std::string_view input, Random& random) { return cross(input, input, random); }

std::string cross(std::string_view input, std::string_view donor, Random& random) {
    Script script(input, random);
    Script material(donor, random);
    script.change(material);
    return script.file();
}

}  // namespace menagerie::fuzz
