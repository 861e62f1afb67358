---
- name: Save the running config (IOS)
  cisco.ios.ios_config:
    save_when: always
  diff: false # It would read the config outside no_log.
  vars:
    ansible_connection: ansible.netcommon.network_cli
    ansible_network_os: cisco.ios.ios
