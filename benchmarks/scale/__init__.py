"""Pages and API lists in a network of clinics, beside the same in the demo clinic."""
