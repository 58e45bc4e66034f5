#include "yazoo/bytecode/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "support/diagnostic.hpp"
#include "support/utf8.hpp"
#include "yazoo/bytecode/builtin_table.hpp"
#include "yazoo/bytecode/operators.hpp"

namespace menagerie::yazoo {
namespace {

constexpr std::size_t kLongestOneLiner = 200;
constexpr std::size_t kIndentWidth = 4;

struct NamedDefine {
    Word flags;
    std::string_view mnemonic;
};

constexpr auto kNamedDefines = std::to_array<NamedDefine>({
    {46, "def"},
    {6, "mdf"},
    {44, "vdf"},
    {302, "pxdef"},
    {1, "equ"},
    {47, "deq"},
    {16, "eqa"},
    {22, "dqa"},
    {20, "lqa"},
    {kTypeToken, "def*"},
    {kCopyToken, "deq*"},
    {kAliasToken, "dqa*"},
    {kHiddenBraces, "def**"},
    {kHiddenResult, "deq**"},
    {kHiddenTrapCode, "def-c**"},
});

/// As a script would write it.
std::string quoted(std::string_view bytes) {
    std::string escaped;
    for (const char byte : bytes) {
        switch (byte) {
            case '\n': escaped += "\\n"; break;
            case '\t': escaped += "\\t"; break;
            case '\r': escaped += "\\r"; break;
            case '\\':
            case '"': escaped += {'\\', byte}; break;
            default: escaped += byte;
        }
    }
    return '"' + printable(escaped) + '"';
}

class Lister {
public:
    enum class Layout { SentencePerLine, OneLine };

    Lister(const VerifiedCode& code, const NameTable* names, Layout layout, Allowance allowance = {})
        : code_(code), names_(names), layout_(layout), allowance_(std::move(allowance)) {}

    std::string take() { return std::move(text_); }

    void listLines(const Node& list) {
        for (const Node& sentence : list.operands) {
            text_.append(level_ * kIndentWidth, ' ');
            listOperator(sentence);
            text_ += '\n';
        }
    }

    void listOperator(const Node& node) {
        if (isFull()) return;
        allowance_.spend(2 * (text_.size() - std::exchange(paidFor_, text_.size())));
        if (node.opcode == Opcode::Braces) return listBraces(node);
        listHead(node);
        const char* separator = " ( ";
        for (const Node& operand : node.operands) {
            text_ += std::exchange(separator, " , ");
            listOperator(operand);
        }
        if (node.opcode == Opcode::StepToMember) listMember(" , ", node.immediate);
        if (!node.operands.empty()) text_ += " )";
    }

private:
    [[nodiscard]] bool isFull() const { return layout_ == Layout::OneLine && text_.size() > kLongestOneLiner; }

    void listBraces(const Node& braces) {
        if (layout_ == Layout::SentencePerLine && !braces.operands.empty()) {
            text_ += "{\n";
            ++level_;
            listLines(braces);
            text_.append(--level_ * kIndentWidth, ' ') += '}';
            return;
        }
        text_ += '{';
        const char* separator = " ";
        for (const Node& sentence : braces.operands) {
            if (isFull()) break;
            text_ += std::exchange(separator, " , ");
            listOperator(sentence);
        }
        text_ += " }";
    }

    /// The mnemonic, and the fixed operand if that comes first.
    [[gnu::noinline]] void listHead(const Node& node) {
        const OperatorInfo& info = infoOf(node.opcode);
        const Word value = node.immediate;
        if (node.opcode == Opcode::Define) {
            const auto* named = std::ranges::find(kNamedDefines, value, &NamedDefine::flags);
            text_ += named != kNamedDefines.end() ? named->mnemonic : fmt::format("{} {}", info.mnemonic, value);
            return;
        }
        text_ += info.mnemonic;
        switch (info.fields[0]) {
            case Field::MemberName: return listMember(" ", value);
            case Field::RegisterId: return listWord(registerName(static_cast<RegisterId>(value)));
            case Field::BuiltinId: return listWord(infoOf(static_cast<BuiltinId>(value)).name);
            case Field::Offset: return listWord(std::to_string(code_.words[node.word + 1]));
            case Field::Slong: return listWord(std::to_string(value));
            case Field::Double: return listWord(fmt::format("{}", std::bit_cast<double>(value)));
            case Field::Text:
                return listWord(quoted(
                    code_.text(node).substr(0, layout_ == Layout::OneLine ? kLongestOneLiner : std::string::npos)));
            default: return;
        }
    }

    void listWord(std::string_view word) { text_.append(" ").append(word); }

    [[gnu::noinline]] void listMember(std::string_view separator, Word id) {
        const std::string_view name = names_ ? names_->nameOf(id) : "";
        text_.append(separator).append("$").append(name.empty() ? std::to_string(id) : printable(name));
    }

    const VerifiedCode& code_;
    const NameTable* names_;
    Layout layout_;
    Allowance allowance_;
    std::string text_;
    std::size_t paidFor_ = 0;
    std::size_t level_ = 0;
};

}  // namespace

std::string disassemble(const VerifiedCode& code, const NameTable* names, Allowance allowance) {
    Lister lister(code, names, Lister::Layout::SentencePerLine, std::move(allowance));
    lister.listLines(code.script);
    return lister.take();
}

std::string disassembleSentence(const VerifiedCode& code, const Node& sentence, const NameTable* names) {
    Lister lister(code, names, Lister::Layout::OneLine);
    lister.listOperator(sentence);
    std::string text = lister.take();
    if (text.size() <= kLongestOneLiner) return text;
    std::size_t cut = kLongestOneLiner;
    while (utf8::isContinuation(text[cut])) --cut;
    return text.substr(0, cut) + "...";
}

const Node* sentenceAt(const VerifiedCode& code, std::size_t word) {
    const Node* sentence = nullptr;
    for (const Node* node = &code.script;;) {
        const auto inner = std::ranges::upper_bound(node->operands, word, {}, &Node::end);
        if (inner == node->operands.end() || inner->word > word) return sentence;
        if (node->opcode == Opcode::Braces) sentence = &*inner;
        node = &*inner;
    }
}

}  // namespace menagerie::yazoo
