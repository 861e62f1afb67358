---
- name: Stop the revert timer and save the running config (IOS)
  cisco.ios.ios_command:
    commands: "{{ (['configure confirm'] if inventory_hostname in mtrgen_answer.timed else []) + [mtrgen_save] }}"
  changed_when: true
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
    ansible_command_timeout: "{{ mtrgen_command_seconds }}"
    # `file prompt quiet` drops the first question. The second comes only at the first save after an upgrade.
    mtrgen_save:
      command: copy running-config startup-config
      prompt: ['Destination filename \[startup-config\]\?', 'Overwrite the previous NVRAM configuration\? ?\[confirm\] ?$']
      answer: ["", ""]
      check_all: true
