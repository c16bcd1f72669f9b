use mannerly::{OptionSource, Widget};

use crate::support::*;

#[test]
fn a_description_is_the_tree_of_fields_with_their_controls() {
    let price = Field::decimal().prefix("€").width(6).check(between(0, 9));
    let line = Field::object([("price", price), ("gift", Field::boolean().widget(Widget::Switch))]);
    let order = Field::section([("lines", Field::list(line)), ("tip", Field::note("Be *quick*"))]).label("Order");
    let size = Field::string().options([Choice::labelled("s", "Small")]).required();
    let form = fields([("size", size), ("order", order)]).steps([Step::new("all", ["order"])]).review();
    let description = form.build().unwrap().describe(&"en".parse().unwrap());

    let size = json!({
        "key": "size", "path": "size", "type": "string", "widget": "radio", "required": true,
        "option_source": "fixed", "options": [{ "value": "s", "label": "Small" }],
    });
    assert_eq!((to_json(&description.fields[0]), description.review), (size, true));
    assert_eq!(description.fields[1].fields[1].text.as_ref().unwrap().to_html(), "Be <em>quick</em>");
    let price = description.field("lines.@3.price").unwrap();
    assert_eq!((price.path.as_str(), price.step.as_deref()), ("lines.+.price", Some("all")));
    assert_eq!((price.prefix.as_deref(), price.width, to_json(price)["max"].clone()), (Some("€"), Some(6), json!("9")));
    assert_eq!(description.field("lines.0.gift").unwrap().widget, Widget::Switch);
    assert_eq!(description.field("order.lines"), None);
}

#[test]
fn the_default_widget_follows_the_number_of_options() {
    let described =
        |field: Field| fields([("a", field)]).build().unwrap().describe(&"en".parse().unwrap()).fields[0].clone();
    let widgets = [3, 20, 51].map(|count| described(Field::integer().options(0..count).required()).widget);
    assert_eq!(widgets, [Widget::Radio, Widget::Select, Widget::Combobox]);
    let set = described(Field::integer().options(0..20).multiple().option_visible_if(1, expr("true")));
    assert_eq!((set.widget, set.option_source), (Widget::Checkboxes, Some(OptionSource::State)));
}
