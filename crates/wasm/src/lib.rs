//! Photism's calculators for JavaScript. This crate only converts values; `types.d.ts` describes them.

mod convert;

use photism_calculators::library;
use wasm_bindgen::prelude::*;

use self::convert::{of_options, of_states, two_of_options};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = include_str!("types.d.ts");

/// Every heating, cooling and chemical rate at each state.
#[wasm_bindgen(unchecked_return_type = "Table")]
pub fn rates(
    #[wasm_bindgen(unchecked_param_type = "States")] states: &JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "RatesOptions")] options: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    of_states(library::rates, states, options)
}

/// Each state after `steps` steps of `dt`, or with `track` on its way there.
#[wasm_bindgen(unchecked_return_type = "Table")]
pub fn evolve(
    #[wasm_bindgen(unchecked_param_type = "States")] states: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "EvolveOptions")] options: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    of_states(library::evolve, states, options)
}

/// Thermal and chemical equilibrium at each density.
#[wasm_bindgen(unchecked_return_type = "Table")]
pub fn equilibrium(
    #[wasm_bindgen(unchecked_optional_param_type = "EquilibriumOptions")] options: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    of_options(library::equilibrium, options)
}

/// A photodissociation region: a uniform slab lit from one side, with a row for each cell.
#[wasm_bindgen(unchecked_return_type = "Table")]
pub fn pdr(#[wasm_bindgen(unchecked_param_type = "PdrOptions")] options: Option<JsValue>) -> Result<JsValue, JsValue> {
    of_options(library::pdr, options)
}

/// Both of `pdr`'s tables, the cells and the summary, for the work of one. `columns` picks among those of the cells.
#[wasm_bindgen(unchecked_return_type = "[Table, Table]")]
pub fn pdr_with_summary(
    #[wasm_bindgen(unchecked_param_type = "Omit<PdrOptions, 'summary'>")] options: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    two_of_options(library::pdr_with_summary, options)
}

/// The cooling function `Lambda`, in erg cm³/s, and its parts, in ionization equilibrium.
#[wasm_bindgen(unchecked_return_type = "Table")]
pub fn cooling(
    #[wasm_bindgen(unchecked_optional_param_type = "CoolingOptions")] options: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    of_options(library::cooling, options)
}

/// The vector instructions that this build uses: `simd128` or `portable`.
#[wasm_bindgen]
pub fn simd() -> String {
    photism_core::Isa::best().name().into()
}
