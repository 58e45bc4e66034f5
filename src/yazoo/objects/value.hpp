#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "yazoo/objects/variable.hpp"

namespace menagerie::yazoo {

enum class Form : std::uint8_t {
    Unbound,   ///< A name that has not been looked up.
    Element,   ///< One instance of a variable.
    Held,      ///< A number or a string that needs no variable yet.
    Borrowed,  ///< A number or a string that is the argument `lender`.
    Void,
    Range,  ///< Any number of instances of a variable.
    Place,  ///< Indices of a member, for an operator that changes the member itself.
    Link,   ///< The slot of a plain member that is not fixed.
    Type,
    Dressed,    ///< Instances of a variable, or a bare type, under a `Recipe`.
    Arguments,  ///< The head of an argument list that is still `offset` registers and no composite.
    Raw,        ///< An element or, without a variable, void, as generated code leaves it. `settle` fills it out.
    Lost,       ///< What it stood for has been deleted.
};

/// What a register holds. Whatever its form, a single number or string has its kind in `kind` and is read through
/// `address`, so arithmetic need not care whether an operand is a constant, a temporary, a name or an array element.
struct Value {
    enum Flag : std::uint16_t {
        // On a bound name.
        kLocal = 1,       ///< The member is the running object's own.
        kRestricted = 2,  ///< The member's restriction is its variable's type.
        // On a place.
        kIsRange = 4,
        kWhole = 8,          ///< All of the member, however many indices it has by now.
        kStar = 16,          ///< Written as `[*]`.
        kThroughIndex = 32,  ///< A single index led here.
        kWrapped = 64,       ///< A define has made it the wrapper of a range.
        kNoConstructor = 128,
        // On the head of an argument list.
        kHasCode = 512,
        kNoted = 1024,  ///< See `DeepFrames`.
        // On a void.
        kOfProxy = 256,
    };

    struct Indices {
        std::uint32_t member;
        std::uint32_t first;  ///< From 0.
    };

    union {
        std::byte* address = nullptr;
        const Type* type;
        Recipe* recipe;
        Slot* slot;
        Indices at;
    };
    union {
        Variable* variable = nullptr;  ///< For a place, the member's owner.
        std::int64_t integer;
        double real;
        Text* text;
        Cell* paths;
        Value* lender;
        const Type* restriction;  ///< A link's.
    };
    std::uint32_t offset = 0;
    Kind kind = Kind::None;  ///< `None` unless it is an element, held or borrowed.
    Form form = Form::Unbound;
    std::uint16_t flags = 0;
    std::uint32_t count = 0;    ///< Of a range, a dressed value or a place's owner.
    std::uint32_t indices = 0;  ///< Of a place.

    Value() = default;
    // A held value points into itself.
    Value(const Value& other) { *this = other; }
    Value& operator=(const Value& other) {
        // Word by word, as they were written: a wider load would have to wait for those stores.
        const std::uint64_t counts = other.word(offsetof(Value, count));
        copySingle(other);
        setWord(offsetof(Value, count), counts);
        return *this;
    }
    ~Value() = default;

    /// As assignment, for a form that has no use for `count` and `indices`.
    void copySingle(const Value& other) {
        const std::uint64_t tag = other.word(offsetof(Value, offset));
        address = other.form == Form::Held ? payload() : other.address;
        integer = other.integer;
        setWord(offsetof(Value, offset), tag);
    }
    /// Tests the form and the kind at once.
    [[nodiscard]] bool is(Form wantedForm, Kind wantedKind) const { return form == wantedForm && kind == wantedKind; }
    [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
    [[nodiscard]] std::byte* payload() { return reinterpret_cast<std::byte*>(&integer); }
    /// Whether `variable`, `offset` and, but for an element, `count` name instances.
    [[nodiscard]] bool hasSpan() const {
        return form == Form::Element || form == Form::Range || form == Form::Place ||
               (form == Form::Dressed && variable != nullptr);
    }
    [[nodiscard]] Span span() const { return {variable, offset, form == Form::Element ? 1 : count}; }
    /// Fills out a raw value, and leaves a value borrowed only if it is from an argument that has no variable.
    void settle() {
        while (form == Form::Borrowed && lender->form != Form::Held) *this = *lender;
        if (form != Form::Raw) return;
        if (variable != nullptr) return pointAt(variable, offset);
        form = Form::Void;
    }

    template <typename T>
    [[nodiscard]] T read() const {
        T data;
        std::memcpy(&data, address, sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a pointer.
        return data;
    }
    template <typename T>
    void write(T data) const {
        std::memcpy(address, &data, sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a pointer.
    }

    /// The word that holds `offset`, `kind`, `form` and `flags`, so that one store sets them all.
    static constexpr std::uint64_t tagWord(Form form, Kind kind, std::uint32_t offset = 0) {
        return offset | std::uint64_t{static_cast<std::uint8_t>(kind)} << 32 |
               std::uint64_t{static_cast<std::uint8_t>(form)} << 40;
    }
    void setTag(Form newForm, Kind newKind = Kind::None, std::uint32_t newOffset = 0, std::uint16_t newFlags = 0) {
        setWord(offsetof(Value, offset), tagWord(newForm, newKind, newOffset) | std::uint64_t{newFlags} << 48);
    }
    void setCounts(std::uint32_t newCount, std::uint32_t newIndices) {
        setWord(offsetof(Value, count), newCount | std::uint64_t{newIndices} << 32);
    }
    [[nodiscard]] std::uint64_t word(std::size_t start) const {
        std::uint64_t bits = 0;
        std::memcpy(&bits, reinterpret_cast<const std::byte*>(this) + start, sizeof bits);
        return bits;
    }
    void setWord(std::size_t start, std::uint64_t bits) {
        std::memcpy(reinterpret_cast<std::byte*>(this) + start, &bits, sizeof bits);
    }

    void hold(Kind heldKind, std::int64_t bits) {
        address = payload();
        integer = bits;
        setTag(Form::Held, heldKind);
    }
    void holdInteger(std::int64_t number) { hold(Kind::Slong, number); }
    void holdReal(double number) { hold(Kind::Double, std::bit_cast<std::int64_t>(number)); }
    void holdText(Text* string) { hold(Kind::String, std::bit_cast<std::int64_t>(string)); }
    /// `argument` is a number or a string.
    void borrow(Value& argument) {
        address = argument.address;
        lender = &argument;
        setTag(Form::Borrowed, argument.kind);
    }
    void pointAt(Variable* target, std::uint32_t instance, std::uint16_t newFlags = 0) {
        const Kind targetKind = target->kind;
        if (targetKind != Kind::Composite) address = target->data + instance * target->primitiveType->elementBytes;
        variable = target;
        setTag(Form::Element, targetKind, instance, newFlags);
    }

    static Value ofInteger(std::int64_t number) {
        Value value;
        value.holdInteger(number);
        return value;
    }
    static Value ofReal(double number) {
        Value value;
        value.holdReal(number);
        return value;
    }
    static Value ofText(Text* string) {
        Value value;
        value.holdText(string);
        return value;
    }
    static Value ofForm(Form form, std::uint16_t flags = 0) {
        Value value;
        value.setTag(form, Kind::None, 0, flags);
        return value;
    }
    static Value ofVoid() { return ofForm(Form::Void); }
    static Value ofElement(Variable* target, std::uint32_t instance = 0) {
        Value value;
        value.pointAt(target, instance);
        return value;
    }
    /// An element if `span` has one instance and `isRange` is not set, else a range.
    static Value ofSpan(const Span& span, bool isRange = false) {
        if (span.count == 1 && !isRange) return ofElement(span.variable, span.offset);
        Value value;
        value.variable = span.variable;
        value.setTag(Form::Range, Kind::None, span.offset);
        value.setCounts(span.count, 0);
        return value;
    }
    static Value ofType(const Type* type, Cell* paths = nullptr) {
        Value value = ofForm(Form::Type);
        value.type = type;
        value.paths = paths;
        return value;
    }
};

static_assert(sizeof(Value) == 32 && std::endian::native == std::endian::little);

}  // namespace menagerie::yazoo
