//! One Rust module for each interface of types.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wit_parser::{Enum, Interface, Record, Resolve, Type, TypeDef, TypeDefKind, Variant};

use crate::names::{camel, doc, owner, rust_type, snake, structure};

pub fn module(resolve: &Resolve, interface: &Interface) -> TokenStream {
    let name = snake(interface.name.as_deref().expect("a package's interfaces have names"));
    let doc = doc(&interface.docs);
    let items = interface.types.iter().map(|(name, &id)| item(resolve, name, &resolve.types[id]));
    quote! {
        #doc
        #[allow(missing_docs, clippy::large_enum_variant, clippy::doc_lazy_continuation)]
        pub mod #name { #(#items)* }
    }
}

fn item(resolve: &Resolve, name: &str, definition: &TypeDef) -> TokenStream {
    let doc = doc(&definition.docs);
    let (form, (declaration, print)) = match &definition.kind {
        TypeDefKind::Record(fields) => (quote!(record), record(resolve, name, fields)),
        TypeDefKind::Variant(cases) => (quote!(variant), variant(resolve, name, cases)),
        TypeDefKind::Enum(cases) => (quote!(enum), enumeration(name, cases)),
        alias => {
            let (name, target) = (camel(name), structure(resolve, alias));
            return quote!(#doc pub type #name = #target;);
        }
    };
    let name = camel(name);
    let copy = is_copy(resolve, &definition.kind).then(|| quote!(Copy,));
    quote! {
        #doc
        #[derive(Debug, Clone, #copy PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(
            feature = "wasmtime",
            derive(
                wasmtime::component::ComponentType,
                wasmtime::component::Lift,
                wasmtime::component::Lower,
            ),
            component(#form),
        )]
        #declaration

        impl crate::print::Print for #name {
            fn print(&self, out: &mut crate::print::Printer<'_, '_>) -> std::fmt::Result {
                #print
            }
        }
    }
}

/// A type's declaration, and the body of its `Print::print`.
type Generated = (TokenStream, TokenStream);

fn record(resolve: &Resolve, name: &str, record: &Record) -> Generated {
    let name = camel(name);
    let fields = record.fields.iter().map(|field| {
        let (doc, wit_name, hex) =
            (doc(&field.docs), wit_name(&field.name), hex(resolve, &field.ty));
        let (name, ty) = (snake(&field.name), rust_type(resolve, &field.ty));
        // With a `with` attribute, serde no longer takes a missing option as none.
        let optional = is_option(resolve, &field.ty).then(|| quote!(#[serde(default)]));
        quote!(#doc #wit_name #hex #optional pub #name: #ty)
    });
    let printed = record.fields.iter().map(|field| {
        let (label, name) = (&field.name, snake(&field.name));
        let value = printable(resolve, &field.ty, quote!(&self.#name));
        quote!((#label, #value))
    });
    let default = record.fields.iter().all(|field| is_option(resolve, &field.ty));
    let default = default.then(|| quote!(#[derive(Default)]));
    // wit-bindgen copies a list of all-integer records as raw memory, hence the C layout.
    let layout = record.fields.iter().all(|field| is_copy_type(resolve, &field.ty));
    let layout = layout.then(|| quote!(#[repr(C)]));
    (
        quote!(#default #layout #[serde(deny_unknown_fields)] pub struct #name { #(#fields),* }),
        quote!(out.record(&[#(#printed),*])),
    )
}

fn variant(resolve: &Resolve, name: &str, variant: &Variant) -> Generated {
    let name = camel(name);
    let cases = variant.cases.iter().map(|case| {
        let header = case_header(&case.name, doc(&case.docs));
        let payload = case.ty.iter().map(|ty| {
            let (hex, ty) = (hex(resolve, ty), rust_type(resolve, ty));
            quote!((#hex #ty))
        });
        quote!(#header #(#payload)*)
    });
    let arms = variant.cases.iter().map(|case| {
        let (label, name) = (&case.name, camel(&case.name));
        match &case.ty {
            None => quote!(Self::#name => out.word(#label)),
            Some(ty) => {
                let value = printable(resolve, ty, quote!(value));
                quote!(Self::#name(value) => out.case(#label, #value))
            }
        }
    });
    (quote!(pub enum #name { #(#cases),* }), quote!(match self { #(#arms),* }))
}

fn enumeration(name: &str, enumeration: &Enum) -> Generated {
    let name = camel(name);
    let cases = enumeration.cases.iter().map(|case| case_header(&case.name, doc(&case.docs)));
    let labels = enumeration.cases.iter().map(|case| &case.name);
    let variants = enumeration.cases.iter().map(|case| camel(&case.name));
    let count = Literal::usize_unsuffixed(enumeration.cases.len());
    let declaration = quote! {
        #[derive(PartialOrd, Ord)]
        #[repr(u8)]
        pub enum #name { #(#cases),* }

        impl #name {
            /// Every value, in the contract's order.
            pub const ALL: [Self; #count] = [#(Self::#variants),*];

            /// The value's name in the contract.
            pub fn name(self) -> &'static str {
                [#(#labels),*][self as usize]
            }

            /// What wit-bindgen's guest code calls.
            #[doc(hidden)]
            pub fn _lift(discriminant: u8) -> Self {
                Self::ALL[usize::from(discriminant)]
            }
        }

        impl std::fmt::Display for #name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
    (declaration, quote!(out.word(self.name())))
}

fn case_header(name: &str, doc: TokenStream) -> TokenStream {
    let (wit_name, ident) = (wit_name(name), camel(name));
    quote!(#doc #wit_name #[serde(rename = #name)] #ident)
}

fn wit_name(name: &str) -> TokenStream {
    quote!(#[cfg_attr(feature = "wasmtime", component(name = #name))])
}

/// `reference` as a `&dyn Print` that masks itself if its type is private.
pub fn printable(resolve: &Resolve, ty: &Type, reference: TokenStream) -> TokenStream {
    if wrapped(resolve, ty).any(|inner| owner(resolve, inner) == Some("privacy")) {
        quote!(&crate::print::Private(#reference))
    } else {
        reference
    }
}

fn hex(resolve: &Resolve, ty: &Type) -> Option<TokenStream> {
    wrapped(resolve, ty)
        .any(|inner| inner.kind == TypeDefKind::List(Type::U8))
        .then(|| quote!(#[serde(with = "crate::hex_text")]))
}

fn is_option(resolve: &Resolve, ty: &Type) -> bool {
    let mut kinds = wrapped(resolve, ty).map(|inner| &inner.kind);
    matches!(kinds.find(|kind| !matches!(kind, TypeDefKind::Type(_))), Some(TypeDefKind::Option(_)))
}

/// A type, then whatever it wraps through aliases, options and lists.
pub fn wrapped<'a>(resolve: &'a Resolve, ty: &Type) -> impl Iterator<Item = &'a TypeDef> + use<'a> {
    let define = |ty: &Type| match ty {
        Type::Id(id) => Some(&resolve.types[*id]),
        _ => None,
    };
    std::iter::successors(define(ty), move |outer| match &outer.kind {
        TypeDefKind::Type(ty) | TypeDefKind::Option(ty) | TypeDefKind::List(ty) => define(ty),
        _ => None,
    })
}

fn is_copy(resolve: &Resolve, kind: &TypeDefKind) -> bool {
    let copy = |ty| is_copy_type(resolve, ty);
    match kind {
        TypeDefKind::Record(record) => record.fields.iter().all(|field| copy(&field.ty)),
        TypeDefKind::Variant(variant) => variant.cases.iter().flat_map(|case| &case.ty).all(copy),
        TypeDefKind::Type(ty) | TypeDefKind::Option(ty) => copy(ty),
        TypeDefKind::Enum(_) => true,
        _ => false,
    }
}

fn is_copy_type(resolve: &Resolve, ty: &Type) -> bool {
    match ty {
        Type::Id(id) => is_copy(resolve, &resolve.types[*id].kind),
        primitive => *primitive != Type::String,
    }
}
