#include "waitless/proofs/history/internal/syntax.h"

#include <array>
#include <tao/pegtl/ascii.hpp>
#include <tao/pegtl/contrib/json.hpp>
#include <tao/pegtl/memory_input.hpp>
#include <tao/pegtl/parse.hpp>
#include <tao/pegtl/rules.hpp>

#include "waitless/objects/internal/parts.h"

namespace waitless::internal::history {
namespace grammar {

namespace peg = tao::pegtl;
using Input = peg::memory_input<peg::tracking_mode::lazy, peg::eol::lf_crlf, const char*>;
using Kind = Form::Kind;

struct Builder {
  void open(Kind kind, std::string_view text) {
    if (depth == max_depth) {
      throw SyntaxError(text, "values are nested more than " + std::to_string(max_depth) + " deep");
    }
    parents[depth++] = forms.size();
    forms.push_back({kind, 1, text});
  }

  Form& close() {
    const std::size_t parent = parents[--depth];
    forms[parent].size = static_cast<std::uint32_t>(forms.size() - parent);
    return forms[parent];
  }

  std::vector<Form>& forms;
  std::array<std::size_t, max_depth> parents;
  std::size_t depth;
};

// Rules that only mark a place for an action.
template <AnyType Rule, Kind>
struct Leaf : Rule {};
template <AnyType Rule, Kind>
struct Open : Rule {};
struct Close : peg::success {};
struct Forget : peg::success {};

enum class Wanted : std::uint8_t { value, closer, quote, key, colon };
template <Wanted>
struct Refuse : peg::success {};
template <AnyType Rule, Wanted wanted>
using Need = peg::sor<Rule, Refuse<wanted>>;

[[noreturn]] void refuse(const char* at, const char* end, Wanted wanted) {
  constexpr std::array<const char*, 5> names = {"a value", "another item or the closing bracket",
                                                "a valid character or the closing quote",
                                                "a key in quotes", "':'"};
  const std::string name = names[static_cast<std::size_t>(wanted)];
  if (at == end) throw SyntaxError(at, "the text is cut off: expected " + name);
  const bool is_plain = *at > ' ' && *at < 127;
  throw SyntaxError(at, "expected " + name + (is_plain ? std::string(", not '") + *at + "'" : ""));
}

struct Escape
    : peg::seq<peg::one<'\\'>, peg::sor<peg::one<'"', '\\', '/', 'b', 'f', 'n', 'r', 't'>,
                                        peg::seq<peg::one<'u'>, peg::rep<4, peg::xdigit>>>> {};
template <AnyType Character>
struct Quoted : peg::seq<peg::one<'"'>, peg::star<Character>, Need<peg::one<'"'>, Wanted::quote>> {
};

namespace edn {

struct Any;
struct Blanks;
struct Letter : peg::seq<peg::not_at<peg::one<',', ';', '"', '(', ')', '[', ']', '{', '}', '\x7F'>>,
                         peg::not_range<'\0', ' '>> {};
struct Item : peg::seq<Blanks, Need<Any, Wanted::value>> {};
struct Discard : peg::seq<Open<peg::string<'#', '_'>, Kind::tagged>, Item, Forget> {};
struct Blanks
    : peg::star<peg::sor<peg::space, peg::one<','>,
                         peg::seq<peg::one<';'>, peg::star<peg::not_one<'\n', '\r'>>>, Discard>> {};
template <AnyType Opener, char closer, Kind kind>
struct Collection : peg::seq<Open<Opener, kind>, Blanks, peg::star<Any, Blanks>,
                             Need<peg::one<closer>, Wanted::closer>, Close> {};
struct String : Quoted<peg::sor<peg::not_one<'"', '\\'>, Escape>> {};
struct Pattern
    : peg::seq<peg::one<'#'>,
               Quoted<peg::sor<peg::not_one<'"', '\\'>, peg::seq<peg::one<'\\'>, peg::any>>>> {};
struct Character : peg::seq<peg::one<'\\'>, peg::not_range<'\0', ' '>, peg::star<Letter>> {};
struct Token : peg::sor<Character, peg::seq<peg::not_at<peg::one<'#'>>, peg::plus<Letter>>, Pattern,
                        peg::seq<peg::one<'#'>, peg::one<'#', '\''>, peg::plus<Letter>>> {};
struct Tagged
    : peg::seq<Open<peg::seq<peg::one<'#'>, peg::plus<Letter>>, Kind::tagged>, Item, Close> {};
struct Any : peg::sor<Leaf<Token, Kind::token>, Leaf<String, Kind::string>,
                      Collection<peg::one<'{'>, '}', Kind::map>,
                      Collection<peg::one<'['>, ']', Kind::sequence>,
                      Collection<peg::one<'('>, ')', Kind::sequence>,
                      Collection<peg::string<'#', '{'>, '}', Kind::set>, Tagged> {};

}  // namespace edn

namespace json {

struct Any;
struct Blanks : peg::star<peg::json::ws> {};
struct String
    : Quoted<peg::sor<peg::seq<peg::not_at<peg::one<'"', '\\'>>, peg::not_range<'\0', '\x1F'>>,
                      Escape>> {};
struct Token : peg::sor<peg::json::number, peg::json::null, peg::json::true_, peg::json::false_> {};
struct Item : peg::seq<Blanks, Need<Any, Wanted::value>, Blanks> {};
struct Member : peg::seq<Blanks, Need<Leaf<String, Kind::string>, Wanted::key>, Blanks,
                         Need<peg::one<':'>, Wanted::colon>, Item> {};
template <char opener, AnyType Each, char closer, Kind kind>
struct Collection
    : peg::seq<Open<peg::one<opener>, kind>, Blanks,
               peg::sor<peg::one<closer>, peg::seq<peg::list<Each, peg::one<','>>,
                                                   Need<peg::one<closer>, Wanted::closer>>>,
               Close> {};
struct Any : peg::sor<Leaf<String, Kind::string>, Leaf<Token, Kind::token>,
                      Collection<'{', Member, '}', Kind::map>,
                      Collection<'[', Item, ']', Kind::sequence>> {};

}  // namespace json

template <AnyType Rule>
struct Build : peg::nothing<Rule> {};

template <AnyType Rule, Kind kind>
struct Build<Leaf<Rule, kind>> {
  static void apply(const Input::action_t& in, Builder& builder) {
    builder.forms.push_back({kind, 1, in.string_view()});
  }
};

template <AnyType Rule, Kind kind>
struct Build<Open<Rule, kind>> {
  static void apply(const Input::action_t& in, Builder& builder) {
    builder.open(kind, in.string_view());
  }
};

template <>
struct Build<Close> {
  static void apply0(Builder& builder) {
    const Form& form = builder.close();
    if (form.kind != Kind::map) return;
    bool is_odd = false;
    for (const Form* child = &form + 1; child != form.next(); child = child->next())
      is_odd = !is_odd;
    if (is_odd) throw SyntaxError(form.text, "this map has a key with no value");
  }
};

template <>
struct Build<Forget> {
  static void apply0(Builder& builder) { builder.forms.resize(builder.parents[--builder.depth]); }
};

template <Wanted wanted>
struct Build<Refuse<wanted>> {
  static void apply(const Input::action_t& in, Builder& /*builder*/) {
    refuse(in.begin(), in.input().end(), wanted);
  }
};

template <AnyType Rule>
void consume(std::string_view& text, std::vector<Form>& forms) {
  Input in(text.data(), text.data() + text.size(), "");
  Builder builder{forms, {}, 0};
  peg::parse<Rule, Build>(in, builder);
  text.remove_prefix(static_cast<std::size_t>(in.current() - text.data()));
}

}  // namespace grammar

void skip_blanks(std::string_view& text, Syntax syntax) {
  std::vector<Form> discarded;
  if (syntax == Syntax::edn) {
    grammar::consume<grammar::edn::Blanks>(text, discarded);
  } else {
    grammar::consume<grammar::json::Blanks>(text, discarded);
  }
}

void read_form(std::string_view& text, Syntax syntax, std::vector<Form>& forms) {
  forms.clear();
  if (syntax == Syntax::edn) {
    grammar::consume<grammar::edn::Item>(text, forms);
  } else {
    grammar::consume<grammar::json::Item>(text, forms);
  }
}

}  // namespace waitless::internal::history
