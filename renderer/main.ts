import '@fontsource-variable/inter/wght.css';
import 'element-plus/dist/index.css';
import 'element-plus/theme-chalk/dark/css-vars.css';
import './styles/theme.css';
import './styles/layout.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import AppShell from './shell/AppShell.vue';
import { useNoticeStore } from './stores/notices';

const app = createApp(AppShell).use(createPinia());
app.config.errorHandler = (error) => useNoticeStore().fail(error);
addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  useNoticeStore().fail(event.reason);
});
app.mount('#app');
