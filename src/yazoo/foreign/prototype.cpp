#include "yazoo/foreign/prototype.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "yazoo/builtins/builtin_call.hpp"

namespace menagerie::yazoo::foreign {
namespace {

static_assert(sizeof(long) == 8 && sizeof(int) == 4 && sizeof(void*) == 8);

/// As many as C itself promises.
constexpr std::size_t kMostParameters = 127;

struct NamedType {
    std::string_view name;
    Base base;
};

constexpr auto kNamedTypes = std::to_array<NamedType>({
    {"void", Base::Void},       {"bool", Base::Bool},      {"_Bool", Base::Bool},       {"float", Base::Float},
    {"double", Base::Double},   {"int8_t", Base::Int8},    {"uint8_t", Base::Uint8},    {"int16_t", Base::Int16},
    {"uint16_t", Base::Uint16}, {"int32_t", Base::Int32},  {"uint32_t", Base::Uint32},  {"int64_t", Base::Int64},
    {"uint64_t", Base::Uint64}, {"size_t", Base::Size},    {"ssize_t", Base::Int64},    {"ptrdiff_t", Base::Int64},
    {"intptr_t", Base::Int64},  {"intmax_t", Base::Int64}, {"uintptr_t", Base::Uint64}, {"uintmax_t", Base::Uint64},
    {"off_t", Base::Int64},     {"time_t", Base::Int64},   {"clock_t", Base::Int64},    {"pid_t", Base::Int32},
    {"wchar_t", Base::Int32},   {"Ubyte", Base::Uint8},    {"Sbyte", Base::Int8},       {"Ushort", Base::Uint16},
    {"Sshort", Base::Int16},    {"Ulong", Base::Uint64},   {"Slong", Base::Int64},
});

constexpr auto kQualifiers =
    std::to_array<std::string_view>({"const", "volatile", "restrict", "__restrict", "__restrict__", "_Nullable",
                                     "_Nonnull", "extern", "register", "_Noreturn"});
constexpr auto kIntegerWords = std::to_array<std::string_view>({"signed", "unsigned", "char", "short", "int", "long"});

bool isAmong(std::span<const std::string_view> words, std::string_view word) {
    return std::ranges::find(words, word) != words.end();
}

bool isLetter(char byte) { return byte == '_' || (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z'); }
bool isWordByte(char byte) { return isLetter(byte) || (byte >= '0' && byte <= '9'); }

class PrototypeParser {
public:
    explicit PrototypeParser(std::string_view text) : text_(text) { advance(); }

    Prototype parse() {
        Prototype prototype;
        prototype.result = declaration(&prototype.name);
        if (prototype.name.empty()) expected("a result type and then the function's name");
        if (!accept("(")) expected("'('");
        if (token_ != ")") parameters(prototype);
        if (!accept(")")) expected("',' or ')'");
        accept(";");
        if (!token_.empty()) expected("nothing more");
        return prototype;
    }

private:
    [[noreturn]] void refuse(std::string_view problem) const {
        fail(ErrorCode::ErrorInArgument, fmt::format("in the prototype {}, {}", quoted(text_), problem));
    }

    [[noreturn]] void expected(std::string_view thing) const {
        refuse(token_.empty() ? fmt::format("expected {} at the end", thing)
                              : fmt::format("expected {} at {}, character {}", thing, quoted(token_), start_ + 1));
    }

    void advance() {
        previousEnd_ = start_ + token_.size();
        for (start_ = previousEnd_;;) {
            start_ = std::min(text_.find_first_not_of(" \t\r\n", start_), text_.size());
            const std::size_t commentEnd = text_.substr(start_).starts_with("/*") ? text_.find("*/", start_ + 2) : 0;
            if (commentEnd == 0 || commentEnd == std::string_view::npos) break;
            start_ = commentEnd + 2;
        }
        const std::string_view rest = text_.substr(start_);
        const auto length = static_cast<std::size_t>(std::ranges::find_if_not(rest, isWordByte) - rest.begin());
        token_ = rest.substr(0, rest.starts_with("...") ? 3 : std::max<std::size_t>(length, 1));
    }

    bool accept(std::string_view token) {
        if (token_ != token) return false;
        advance();
        return true;
    }

    [[nodiscard]] bool atWord() const { return !token_.empty() && isLetter(token_[0]); }

    /// Returns whether `const` was among them.
    bool qualifiers() {
        bool isConst = false;
        for (; isAmong(kQualifiers, token_); advance()) isConst = isConst || token_ == "const";
        return isConst;
    }

    void skipBrackets(std::string_view open, std::string_view close) {
        for (std::size_t depth = 1; advance(), depth > 0;) {
            if (token_.empty()) expected(fmt::format("'{}'", close));
            if (token_ == open) ++depth;
            if (token_ == close) --depth;
        }
    }

    Base integerType(bool& isConst) {
        std::vector<std::string_view> words;
        while (isAmong(kIntegerWords, token_)) {
            words.push_back(token_);
            advance();
            isConst = qualifiers() || isConst;
        }
        const auto count = [&](std::string_view word) { return std::ranges::count(words, word); };
        if (token_ == "double") refuse("long double is not supported");
        if (count("signed") + count("unsigned") > 1 || count("long") > 2 || count("int") + count("char") > 1 ||
            count("char") + count("short") + (count("long") > 0 ? 1 : 0) > 1) {
            refuse("the words of an integer type contradict each other");
        }
        const bool isUnsigned = count("unsigned") > 0;
        if (count("char") > 0) return isUnsigned ? Base::Uint8 : count("signed") > 0 ? Base::Int8 : Base::Char;
        if (count("short") > 0) return isUnsigned ? Base::Uint16 : Base::Int16;
        if (count("long") > 0) return isUnsigned ? Base::Uint64 : Base::Int64;
        return isUnsigned ? Base::Uint32 : Base::Int32;
    }

    Base baseType(bool& isConst) {
        if (isAmong(kIntegerWords, token_)) return integerType(isConst);
        const bool isEnum = accept("enum");
        const bool isRecord = !isEnum && (accept("struct") || accept("union"));
        if (!atWord()) expected("a type");
        const auto* const named = std::ranges::find(kNamedTypes, token_, &NamedType::name);
        advance();
        isConst = qualifiers() || isConst;
        if (token_ == "complex" || token_ == "_Complex") refuse("complex numbers are not supported");
        if (isEnum) return Base::Int32;
        return isRecord || named == kNamedTypes.end() ? Base::Opaque : named->base;
    }

    static void addPointer(CType& type) {
        if (type.isPointer) type.base = Base::Address;
        type.isPointer = true;
    }

    /// A parameter, or with `functionName`, the result and the name that follows it.
    CType declaration(std::string* functionName) {
        const std::size_t first = start_;
        CType type;
        bool isConst = qualifiers();
        type.base = baseType(isConst);
        const std::string_view baseSpelling = text_.substr(first, previousEnd_ - first);
        for (; accept("*"); isConst = qualifiers()) {
            addPointer(type);
            type.isConst = isConst;
        }
        if (atWord()) {
            if (functionName != nullptr) *functionName = token_;
            advance();
        } else if (functionName != nullptr) {
            return type;
        }
        if (functionName == nullptr) suffixes(type, isConst);
        if (type.base == Base::Opaque && !type.isPointer) {
            refuse(
                fmt::format("{} is not a known type: write the number type that it stands for (int for an enum); "
                            "a struct can be passed only by pointer",
                            quoted(baseSpelling)));
        }
        type.spelling = printable(text_.substr(first, previousEnd_ - first));
        return type;
    }

    /// Array brackets, or the brackets of a pointer to a function.
    void suffixes(CType& type, bool isConst) {
        if (token_ == "(") {
            while (token_ == "(") skipBrackets("(", ")");
            if (token_ != "[") type = {Base::Opaque, true, false, {}};
        }
        if (token_ != "[") return;
        addPointer(type);
        type.isConst = isConst;
        while (token_ == "[") skipBrackets("[", "]");
    }

    void parameters(Prototype& prototype) {
        do {
            prototype.isVariadic = !prototype.parameters.empty() && accept("...");
            if (prototype.isVariadic) return;
            CType type = declaration(nullptr);
            if (type.base == Base::Void && !type.isPointer) {
                if (prototype.parameters.empty() && token_ == ")") return;
                refuse("a parameter cannot be void");
            }
            if (prototype.parameters.size() == kMostParameters) refuse("there are too many parameters");
            prototype.parameters.push_back(std::move(type));
        } while (accept(","));
    }

    std::string_view text_;
    std::string_view token_;
    std::size_t start_ = 0;
    std::size_t previousEnd_ = 0;
};

}  // namespace

Prototype parsePrototype(std::string_view text) { return PrototypeParser(text).parse(); }

}  // namespace menagerie::yazoo::foreign
