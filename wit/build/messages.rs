//! What the contract's conventions say beyond its types: each message's RIL name, and which
//! response answers which request. A contract that breaks a convention does not build.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use wit_parser::{Case, Package, Resolve, Type, TypeDefKind};

use crate::names::{camel, doc, rust_type, snake};
use crate::types::{printable, wrapped};

/// One case of a domain's `request`, `response` or `unsolicited`.
struct Message<'a> {
    family: Ident,
    domain: &'a str,
    case: &'a Case,
}

impl Message<'_> {
    /// The message as a pattern or an expression, with `payload` inside if it has one.
    fn around(&self, payload: TokenStream) -> TokenStream {
        let (family, module) = (&self.family, snake(self.domain));
        let (domain, case) = (camel(self.domain), camel(&self.case.name));
        let payload = self.case.ty.map(|_| quote!((#payload)));
        quote!(crate::messages::#family::#domain(crate::#module::#family::#case #payload))
    }

    fn ril_name(&self) -> &str {
        let comment = self.case.docs.contents.as_deref().unwrap_or_default();
        match comment.split_once(':') {
            Some((name, _)) if name.starts_with("RIL_") && !name.contains(' ') => name,
            _ => panic!("the comment on `{}` must start with its RIL_ name", self.case.name),
        }
    }
}

pub fn generate(resolve: &Resolve, package: &Package) -> TokenStream {
    let [requests, responses, unsolicited] =
        ["request", "response", "unsolicited"].map(|family| messages(resolve, package, family));
    for response in &responses {
        let asked = requests.iter().any(|request| answers(response, request));
        assert!(asked, "the response `{}` has no request", response.case.name);
    }
    let response_to = |request| responses.iter().find(|response| answers(response, request));

    let kinds: Vec<_> = requests.iter().map(|request| camel(&request.case.name)).collect();
    let patterns = requests.iter().map(|request| request.around(quote!(_)));
    let ril_names = requests.iter().map(Message::ril_name);
    let domains = requests.iter().map(|request| request.domain);
    let duties = requests.iter().map(duty);
    let offline = requests.iter().map(|request| works_with_radio_off(resolve, package, request));
    let expected = requests.iter().map(|request| match response_to(request) {
        Some(response) => response.around(quote!(_)),
        None => quote!(crate::messages::Response::Done),
    });
    let typed = requests.iter().map(|request| typed(resolve, request, response_to(request)));
    let unsolicited_patterns = unsolicited.iter().map(|message| message.around(quote!(_)));
    let unsolicited_names: Vec<_> = unsolicited.iter().map(Message::ril_name).collect();
    let common = [&requests, &responses, &unsolicited].map(|family| common(resolve, family));

    quote! {
        impl messages::Request {
            /// Which request this is, without its arguments.
            pub fn kind(&self) -> messages::RequestKind {
                match self { #(#patterns => messages::RequestKind::#kinds),* }
            }
        }

        impl messages::RequestKind {
            /// Its name in `ril.h`, such as `RIL_REQUEST_DIAL`.
            pub fn ril_name(self) -> &'static str {
                match self { #(Self::#kinds => #ril_names),* }
            }

            /// The interface that defines it.
            pub fn domain(self) -> &'static str {
                match self { #(Self::#kinds => #domains),* }
            }

            /// Its comment in the contract: the plugin's duty and the errors it may return.
            pub fn duty(self) -> &'static str {
                match self { #(Self::#kinds => #duties),* }
            }

            /// Whether its comment, or its interface's, says that it works with the radio off.
            pub fn works_with_radio_off(self) -> bool {
                match self { #(Self::#kinds => #offline),* }
            }

            /// Whether `response` is the one that the contract gives this request.
            pub fn is_answered_by(self, response: &messages::Response) -> bool {
                match self { #(Self::#kinds => matches!(response, #expected)),* }
            }
        }

        impl messages::Unsolicited {
            /// The names of all unsolicited messages.
            pub const RIL_NAMES: &[&str] = &[#(#unsolicited_names),*];

            /// Its name in `ril.h`, such as `RIL_UNSOL_CALL_RING`.
            pub fn ril_name(&self) -> &'static str {
                match self { #(#unsolicited_patterns => #unsolicited_names),* }
            }
        }

        #(#common)*

        /// Each request as a type of its own, which knows the type of its reply.
        #[allow(clippy::doc_lazy_continuation)]
        pub mod requests { #(#typed)* }
    }
}

fn answers(response: &Message, request: &Message) -> bool {
    (response.domain, &response.case.name) == (request.domain, &request.case.name)
}

fn duty<'a>(request: &Message<'a>) -> &'a str {
    let comment = request.case.docs.contents.as_deref().unwrap_or_default();
    assert!(comment.contains("Errors:"), "`{}` must list its errors", request.case.name);
    comment
}

fn works_with_radio_off(resolve: &Resolve, package: &Package, request: &Message) -> bool {
    let interface = &resolve.interfaces[package.interfaces[request.domain]];
    let comments =
        [&interface.docs, &request.case.docs].into_iter().flat_map(|docs| &docs.contents);
    let words: Vec<_> = comments.flat_map(|comment| comment.split_whitespace()).collect();
    words.join(" ").contains("with the radio off")
}

/// Every message under one of the three variants of the `messages` interface.
fn messages<'a>(resolve: &'a Resolve, package: &Package, family: &str) -> Vec<Message<'a>> {
    let cases = |ty: &Type| {
        let variant = wrapped(resolve, ty).find_map(|definition| match &definition.kind {
            TypeDefKind::Variant(variant) => Some(variant),
            _ => None,
        });
        &variant.expect("messages are variants of variants").cases
    };
    let top = resolve.interfaces[package.interfaces["messages"]].types[family];
    cases(&Type::Id(top))
        .iter()
        .flat_map(|domain| domain.ty.iter().flat_map(cases).map(move |case| (domain, case)))
        .map(|(domain, case)| Message { family: camel(family), domain: &domain.name, case })
        .collect()
}

/// What requests, responses and unsolicited messages all get.
fn common(resolve: &Resolve, messages: &[Message]) -> TokenStream {
    let family = &messages[0].family;
    let mut domains: Vec<_> = messages.iter().map(|message| message.domain).collect();
    domains.dedup();
    let conversions = domains.into_iter().map(|domain| {
        let (module, case) = (snake(domain), camel(domain));
        quote! {
            impl From<#module::#family> for messages::#family {
                fn from(message: #module::#family) -> Self {
                    Self::#case(message)
                }
            }
        }
    });
    let arms = messages.iter().filter_map(|message| {
        let value = printable(resolve, message.case.ty.as_ref()?, quote!(payload));
        let pattern = message.around(quote!(payload));
        Some(quote!(#pattern => out.after_space(#value)))
    });
    quote! {
        #(#conversions)*

        impl print::Message for messages::#family {
            fn print_payload(&self, out: &mut print::Printer<'_, '_>) -> std::fmt::Result {
                match self { #(#arms,)* _ => Ok(()) }
            }
        }
    }
}

fn typed(resolve: &Resolve, request: &Message, response: Option<&Message>) -> TokenStream {
    let (name, doc) = (camel(&request.case.name), doc(&request.case.docs));
    let field = request.case.ty.map(|ty| rust_type(resolve, &ty)).map(|ty| quote!((pub #ty)));
    let binding = request.case.ty.map(|_| quote!((payload)));
    let message = request.around(quote!(payload));
    let (reply, pattern, value) = match response {
        Some(response) => {
            let ty = response.case.ty.expect("a request that returns nothing has no response case");
            (rust_type(resolve, &ty), response.around(quote!(reply)), quote!(reply))
        }
        None => (quote!(()), quote!(crate::messages::Response::Done), quote!(())),
    };
    quote! {
        #doc
        #[derive(Debug, Clone)]
        pub struct #name #field;

        impl From<#name> for crate::messages::Request {
            fn from(#name #binding: #name) -> Self {
                #message
            }
        }

        impl crate::TypedRequest for #name {
            type Reply = #reply;

            fn reply(response: crate::messages::Response) -> Option<Self::Reply> {
                match response { #pattern => Some(#value), _ => None }
            }
        }
    }
}
