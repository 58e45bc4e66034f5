#include "myst/value.hpp"

#include <algorithm>
#include <cmath>

namespace menagerie::myst {
namespace {

/// With what the allocator adds for the object and for its contents.
constexpr std::size_t kTextBytes = sizeof(Text) + 40;
constexpr std::size_t kCollectionBytes = sizeof(Collection) + 40;

}  // namespace

std::string_view nameOf(Kind kind) {
    switch (kind) {
        case Kind::Unset:
        case Kind::Nil: break;
        case Kind::Boolean: return "a Boolean";
        case Kind::Integer: return "an Integer";
        case Kind::Float: return "a Float";
        case Kind::Symbol: return "a Symbol";
        case Kind::String: return "a String";
        case Kind::Array: return "an array";
        case Kind::Map: return "a map";
    }
    return "nil";
}

Value Value::empty(Kind kind, MemoryBudget& budget) {
    if (!budget.take(kind == Kind::String ? kTextBytes : kCollectionBytes)) throw OutOfMemory{};
    Object* const object = kind == Kind::String ? static_cast<Object*>(new Text) : new Collection;
    object->budget = &budget;
    return {kind, bitsOf(object)};
}

std::string_view Value::bytes() const {
    if (kind_ == Kind::Symbol) return *pointer<const std::string>();
    return {text().bytes.data(), text().bytes.size()};
}

std::optional<Literal> Value::asLiteral() const {
    switch (kind_) {
        case Kind::Nil: return Nil{};
        case Kind::Boolean: return Literal(isTrue());
        case Kind::Integer: return asInteger();
        case Kind::Float: return asReal();
        case Kind::Symbol: return Symbol{std::string(bytes())};
        case Kind::String: return std::string(bytes());
        default: return std::nullopt;
    }
}

bool Value::holdsNan() const {
    return isCollection(kind_) ? collection().holdsNan : kind_ == Kind::Float && std::isnan(asReal());
}

void Value::destroy(Kind kind, Object& object) noexcept {
    if (kind == Kind::String) {
        auto* const text = static_cast<Text*>(&object);
        object.budget->giveBack(kTextBytes + text->bytes.size());
        delete text;
        return;
    }
    for (auto* dead = static_cast<Collection*>(&object); dead != nullptr;) {
        Collection* next = dead->nextToFree;
        for (Value& item : dead->items) {
            if (!isCollection(item.kind_)) continue;
            item.kind_ = Kind::Unset;
            Collection& inner = item.collection();
            if (--inner.references == 0) inner.nextToFree = std::exchange(next, &inner);
        }
        dead->budget->giveBack(kCollectionBytes + dead->items.size() * sizeof(Value) +
                               dead->sortedKeys.size() * sizeof(std::size_t));
        delete std::exchange(dead, next);
    }
}

void Text::append(std::string_view more) {
    grow(bytes, bytes.size() + more.size());
    std::ranges::copy(more, bytes.end() - std::ssize(more));
}

void Collection::append(std::span<const Value> more) {
    grow(items, items.size() + more.size());
    std::ranges::copy(more, items.end() - std::ssize(more));
    holdsNan = holdsNan || std::ranges::any_of(more, &Value::holdsNan);
}

}  // namespace menagerie::myst
