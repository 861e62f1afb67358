---
- name: Run the waves that are due
  ansible.builtin.include_tasks: wave.yml
  loop: "{{ mtrgen_answer.waves | selectattr('stage', 'eq', mtrgen_stage) | list }}"
  loop_control:
    loop_var: mtrgen_wave
    label: "{{ mtrgen_wave.title }}"
