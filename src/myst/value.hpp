#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "menagerie/myst.hpp"
#include "support/memory_budget.hpp"

namespace menagerie::myst {

/// From `String` on, a value owns a share of an object.
enum class Kind : std::uint8_t { Unset, Nil, Boolean, Integer, Float, Symbol, String, Array, Map };

[[nodiscard]] constexpr bool isNumber(Kind kind) { return kind == Kind::Integer || kind == Kind::Float; }
[[nodiscard]] constexpr bool isCollection(Kind kind) { return kind == Kind::Array || kind == Kind::Map; }
/// With its article, for messages.
[[nodiscard]] std::string_view nameOf(Kind kind);

struct Object;
struct Text;
struct Collection;

/// Values never change once another can see them, so they form no cycles, and counting references frees them all.
class Value {
public:
    Value() = default;
    Value(const Value& other) : kind_(other.kind_), bits_(other.bits_) { retain(); }
    Value(Value&& other) noexcept : kind_(std::exchange(other.kind_, Kind::Unset)), bits_(other.bits_) {}
    Value& operator=(Value other) noexcept {
        std::swap(kind_, other.kind_);
        std::swap(bits_, other.bits_);
        return *this;
    }
    ~Value();

    [[nodiscard]] static Value nil() { return {Kind::Nil, 0}; }
    [[nodiscard]] static Value boolean(bool truth) { return {Kind::Boolean, truth ? 1 : 0}; }
    [[nodiscard]] static Value integer(std::int64_t number) { return {Kind::Integer, number}; }
    [[nodiscard]] static Value real(double number) { return {Kind::Float, std::bit_cast<std::int64_t>(number)}; }
    /// Equal symbols must be given the same string, which outlives them.
    [[nodiscard]] static Value symbol(const std::string& name) { return {Kind::Symbol, bitsOf(&name)}; }
    /// An empty String, Array or Map, which its maker fills before sharing it. Throws `OutOfMemory`.
    [[nodiscard]] static Value empty(Kind kind, MemoryBudget& budget);
    /// Another value like the one, still alive, that had this kind and these bits.
    [[nodiscard]] static Value fromBits(Kind kind, std::int64_t bits) { return {kind, bits}; }

    [[nodiscard]] Kind kind() const { return kind_; }
    [[nodiscard]] std::int64_t bits() const { return bits_; }
    [[nodiscard]] bool isTrue() const { return kind_ > Kind::Boolean || (kind_ == Kind::Boolean && bits_ != 0); }
    [[nodiscard]] std::int64_t asInteger() const { return bits_; }
    /// Of a Float or an Integer.
    [[nodiscard]] double asReal() const {
        return kind_ == Kind::Float ? std::bit_cast<double>(bits_) : static_cast<double>(bits_);
    }
    /// Of a String or a Symbol.
    [[nodiscard]] std::string_view bytes() const;
    [[nodiscard]] Text& text() const;
    [[nodiscard]] Collection& collection() const;
    [[nodiscard]] Object& object() const { return *pointer<Object>(); }
    /// Nothing for an array or a map.
    [[nodiscard]] std::optional<Literal> asLiteral() const;
    /// Whether it is NaN or has one anywhere inside, and so equals nothing.
    [[nodiscard]] bool holdsNan() const;

private:
    Value(Kind kind, std::int64_t bits) : kind_(kind), bits_(bits) { retain(); }

    static std::int64_t bitsOf(const void* address) {
        return static_cast<std::int64_t>(std::bit_cast<std::intptr_t>(address));
    }
    template <typename Pointee>
    [[nodiscard]] Pointee* pointer() const {
        return std::bit_cast<Pointee*>(static_cast<std::intptr_t>(bits_));
    }
    void retain() const;
    /// Frees the object and all that only it holds, without recursion.
    static void destroy(Kind kind, Object& object) noexcept;

    Kind kind_ = Kind::Unset;
    std::int64_t bits_ = 0;
};

/// Thrown when the budget does not allow a value.
struct OutOfMemory {};

struct Object {
    std::size_t references = 0;
    MemoryBudget* budget = nullptr;

    /// Lengthens one of this object's vectors, or throws `OutOfMemory`.
    template <typename Item>
    void grow(std::vector<Item>& items, std::size_t count) const {
        if (!budget->grow(items, count)) throw OutOfMemory{};
    }
};

struct Text : Object {
    std::vector<char> bytes;

    void append(std::string_view more);
};

struct Collection : Object {
    std::vector<Value> items;  ///< For a map: key, value, key, value.
    /// For a map, the places of its keys in `items`, in one fixed order. Equal maps agree entry by entry along these.
    std::vector<std::size_t> sortedKeys;
    bool holdsNan = false;
    Collection* nextToFree = nullptr;

    void append(std::span<const Value> more);
};

inline void Value::retain() const {
    if (kind_ >= Kind::String) ++object().references;
}

inline Value::~Value() {
    if (kind_ >= Kind::String && --object().references == 0) destroy(kind_, object());
}

inline Text& Value::text() const { return static_cast<Text&>(object()); }

inline Collection& Value::collection() const { return static_cast<Collection&>(object()); }

}  // namespace menagerie::myst
