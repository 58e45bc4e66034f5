#pragma once

#include <cstring>
#include <initializer_list>
#include <optional>

#include "native/builder.hpp"
#include "yazoo/jit/known.hpp"
#include "yazoo/jit/region.hpp"

namespace menagerie::yazoo::jit {

/// The IR builder, with the shorthand that the translator needs all the time.
class Emitter : public native::Builder {
public:
    Emitter(const void* context, Region& region) : Builder(context), region_(region) {}

    using Builder::load;
    using Builder::store;
    Ssa load(Ssa base, Field field, std::int32_t displacement = 0) { return load(at(base, field, displacement)); }
    void store(Ssa base, Field field, Ssa value, std::int32_t displacement = 0) {
        store(at(base, field, displacement), value);
    }
    /// A load from a shared shape or a type. They never change, so from a constant one it is a constant.
    Ssa loadSettled(Ssa base, Field field, std::int32_t displacement = 0) {
        const auto* const known = constantAs<const std::byte>(base);
        if (known == nullptr) return load(base, field, displacement);
        std::int64_t bits = 0;
        std::memcpy(&bits, known + field.offset + displacement, bytesOf(field.storage));
        return integer(bits);
    }
    /// A store into a new cell, of which nothing can have been loaded.
    void initialize(Ssa cell, Field field, Ssa value, std::int32_t displacement = 0) {
        store(cell, in(kOutgoing, field), value, displacement);
    }
    static native::Address at(Ssa base, Field field, std::int32_t displacement = 0) {
        return {base, field.offset + displacement, field.storage, {field.group}};
    }

    using Builder::integer;
    Ssa integer(Kind kind) { return integer(static_cast<std::int64_t>(kind)); }
    Ssa bitsOf(Ssa number) { return typeOf(number) == native::Type::Double ? reinterpret(number) : number; }
    Ssa plus(Ssa value, std::int64_t amount) { return add(value, integer(amount)); }
    Ssa equal(Ssa left, Ssa right) { return compare(native::Comparison::Equal, left, right); }
    Ssa equal(Ssa left, std::int64_t right) { return equal(left, integer(right)); }
    Ssa unequal(Ssa left, std::int64_t right) { return compare(native::Comparison::NotEqual, left, integer(right)); }
    Ssa below(Ssa left, Ssa right) { return compare(native::Comparison::Below, left, right); }
    Ssa is(Ssa left, Kind kind) { return equal(left, static_cast<std::int64_t>(kind)); }
    Ssa is(Ssa left, Form form) { return equal(left, static_cast<std::int64_t>(form)); }
    Ssa hasNone(Ssa value, std::int64_t bits) { return equal(bitAnd(value, integer(bits)), 0); }
    Ssa asInteger(Ssa condition) { return select(condition, integer(1), integer(0)); }

    /// The address of something collected. The code is given up when that dies.
    Ssa refer(const Cell* cell) {
        if (cell != nullptr) region_.cells.push_back(cell);
        return pointer(cell);
    }
    Ssa refer(const Descriptor* descriptor) {
        if (descriptor != nullptr) region_.descriptors.push_back(descriptor);
        return pointer(descriptor);
    }
    /// The object that `value` is, if it is a constant.
    template <typename T>
    [[nodiscard]] T* constantAs(Ssa value) const {
        return reinterpret_cast<T*>(constant(value).value_or(0));  // NOLINT(performance-no-int-to-ptr)
    }

    template <typename Result, typename... Parameters>
    Ssa callHelper(Result (*function)(Parameters...) noexcept, std::initializer_list<Ssa> arguments,
                   native::Effects effects) {
        static_assert(sizeof(Result) == sizeof(std::int64_t));  // NOLINT(bugprone-sizeof-expression)
        const native::Type result = std::is_same_v<Result, double> ? native::Type::Double : native::Type::Integer;
        return call(pointer(reinterpret_cast<const void*>(function)), {arguments.begin(), arguments.size()}, result,
                    effects);
    }

    /// Emits `body` so that it runs only if `condition` holds.
    template <typename Body>
    void when(Ssa condition, Body body, bool isRare = false) {
        if (constant(condition) == 0) return;
        const native::Label inside = newLabel(isRare);
        const native::Label after = newLabel();
        branch(condition, inside, after);
        bind(inside);
        ++branches;
        body();
        bind(after);
        ++branches;
    }

    /// `usual`, or what `other` makes if `condition` holds.
    template <typename Other>
    Ssa unless(Ssa usual, Ssa condition, Other other, bool isRare = false) {
        const native::Local result = newLocal(typeOf(usual));
        set(result, usual);
        when(
            condition, [&] { set(result, other()); }, isRare);
        return get(result);
    }

    /// Changes whenever values that were made before may have gone out of reach.
    unsigned branches = 0;

private:
    Region& region_;
};

}  // namespace menagerie::yazoo::jit
