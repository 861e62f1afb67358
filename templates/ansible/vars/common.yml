---
# Not settings: those are read with a default where they are used, so that an inventory can set them.
mtrgen_router: "{{ inventory_hostname | string }}"
mtrgen_answer: "{{ mtrgen_asked.stdout | from_json }}"
mtrgen_routed: "{{ mtrgen_wave.routed if mtrgen_check_routes | default(true) | bool else [] }}"
