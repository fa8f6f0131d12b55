// Plotly reads tags and entities in labels, and a user's name must show as it was typed.
const literal = (text) => String(text).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
